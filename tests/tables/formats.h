#pragma once

// Tables as other programs write them, and those that must be refused.

#include "reading.h"

namespace Tables
{
  /** An empty @p notice stands for silence. */
  inline void
  check_read(const std::string &what,
             const std::string &bytes,
             const Rows        &expected,
             const std::string &notice = "")
  {
    const Reading reading(bytes);
    check("reads " + what,
          reading.explain_unless(reading.gives(expected) &&
                                   (notice.empty() ?
                                      reading.warnings.empty() :
                                      contains(reading.warnings, notice)),
                                 bytes));
  }

  inline void
  check_cause(const std::string &what,
              const std::string &bytes,
              const std::string &cause)
  {
    const Reading reading(bytes);
    check("gives the cause for " + what,
          reading.explain_unless(contains(reading.refusal, cause) &&
                                   !contains(reading.refusal, "decimal comma"),
                                 bytes));
  }

  inline void
  test_headers()
  {
    const Rows center = {{-0.3, 0.1, 0.2}}, sphere = {{-0.3, 0.1, 0.2, 0.16}};
    const Rows pair       = {{-3, 0, 0.5}, {3, 0, -0.5}};
    const std::string row = "-0.3 0.1 0.2 0.16";

    check_read(
      "diameters", "# p_x p_y p_z diameter\n0 0 0 0.3", {{0, 0, 0, 0.15}});
    check_read(
      "the radius first", "# radius px py pz\n0.16 -0.3 0.1 0.2", sphere);
    check_read("a labeled comment",
               "# Columns: 1:d 2:x 3:y 4:z\n0.32 -0.3 0.1 0.2",
               sphere);
    check_read("a comment in prose",
               "# x, y, z and diameter\n-0.3 0.1 0.2 0.32",
               sphere);
    check_read("prose that is no header",
               "# x y z of each sphere\n-0.3 0.1 0.2",
               center);
    check_read("a comment without names",
               "# made by a script last week\n" + row,
               sphere);
    check_read(
      "a comment that may be a header", "# u v w size\n" + row, sphere, "t:1:");
    check_read("a title", "Run 3\nx y z r\n" + row, sphere, "t:1:");
    check_read("a count above the rows",
               "2\n0 0 0 0.1\n1 0 0 0.1",
               {{0, 0, 0, 0.1}, {1, 0, 0, 0.1}},
               "t:1:");
    check_read(
      "joined tables", "x y z\n-3 0 0.5\nx y z\n3 0 -0.5", pair, "t:3:");

    check_read("Yade's clumps",
               "#format x_y_z_r_clumpId\n0 0 0 0.17 7",
               {{0, 0, 0, 0.17}},
               "clumpId");
    check_read("Yade's ids",
               "#format id_x_y_z_r_matId\n# a note\n5\t-0.3\t0.1\t0.2\t0.16\t0",
               sphere,
               "matId");
    check_read("Yade's attributes",
               "#format x_y_z_r_attrs\n" + row + " 1 2 3",
               sphere,
               "attrs");
    check_read("Yade's periodic packing",
               "##PERIODIC:: 1 1 1\n" + row + " -1",
               sphere,
               "ignored");

    check_read("Lethe's ids",
               "ID p_x p_y p_z radius density\n0 -0.3 0.1 0.2 0.16 1.5",
               {{-0.3, 0.1, 0.2, 0.16, 1.5}});
    check_read("Lethe's insertion",
               "p_x; p_y; p_z; v_x; v_y; v_z; diameters;\n-0.3; 0.1; 0.2; 1; "
               "0; 0; 0.32;",
               sphere,
               "Velocities");
    check_read(
      "Lethe's shapes",
      "type; shape_argument; p_x; p_y; p_z\nsphere; 0.16; -0.3; 0.1; 0.2",
      sphere);

    check_read("pandas' numbered columns",
               "0,1,2\n-3.0,0.0,0.5\n3.0,0.0,-0.5",
               pair,
               "t:1:");
    check_read("them with an index",
               ",0,1,2\n0,-3.0,0.0,0.5\n1,3.0,0.0,-0.5",
               pair,
               "t:1:");
    check_read("a sphere at 0, 1, 2", "0.0,1,2\n3,0,0", {{0, 1, 2}, {3, 0, 0}});
    check_read(
      "one under a header", "# x y z\n0 1 2\n3 0 0", {{0, 1, 2}, {3, 0, 0}});
    check_read("a printed frame",
               "  x y z\n0 -3.0 0.0 0.5\n1 3.0 0.0 -0.5",
               pair,
               "row's number");
    check_read("what may be an index",
               "0,0,0,0.1\n1,0,0,0.1",
               {{0, 0, 0, 0.1}, {1, 0, 0, 0.1}},
               "index");

    check_read(
      "R's row names", "\"x\" \"y\" \"z\" \"r\"\n\"1\" " + row, sphere);
    check_read("them without a header", "\"7\" " + row, sphere);
    check_read("R's matrix",
               "\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" " + row,
               sphere,
               "t:1:");
    check_read("R's second copy",
               "\"\",\"X\",\"x\",\"y\",\"z\"\n\"1\",1,-0.3,0.1,0.2",
               center);

    check_read("ParaView's points",
               "\"Points:0\",\"Points:1\",\"Points:2\"\n-0.3,0.1,0.2",
               center);
    check_read(
      "its spreadsheet",
      "Point ID,Diameter,Points_0,Points_1,Points_2\n0,0.32,-0.3,0.1,0.2",
      sphere);
    check_read("its surfaces",
               "id,center:0,center:1,center:2,Points:0,Points:1,Points:2\n0,-0."
               "3,0.1,0.2,1,1,1\n0,-0.3,0.1,0.2,2,2,2",
               center,
               "repeat");
    check_read("its times",
               "Time,Points:0,Points:1,Points:2\n0,0,0,0\n1,-0.3,0.1,0.2",
               center,
               "last frame");
    check_read("spheres with a time each",
               "id,x,y,z,time\n0,-3,0,0.5,1\n1,3,0,-0.5,2",
               pair,
               "ignored");
    check_read("them without ids",
               "x,y,z,time\n-3,0,0.5,1\n3,0,-0.5,2",
               pair,
               "ignored");
    check_read(
      "units in names", "x_mm y_mm z_mm d_mm\n-0.3 0.1 0.2 0.32", sphere);
    check_read(
      "quotes around all", "\"3\", \"0\", \"0\", \"0.1\"", {{3, 0, 0, 0.1}});
    check_read("prose of as many words",
               "# random sphere radius distribution\n" + row,
               sphere,
               "t:1:");

    check_cause("numbers above the header", "3 2 1\nx y z\n0 0 0", "t:2:");

    check_cause("unknown names", "# diameter u v w\n" + row, "t:1:");
    check_cause("a missing z", "id x y r\n" + row, "x, y and z");
    check_cause("an unnamed column", "x y z\n0 0 0 0.1\n1 0 0 0.1", "4 cells");
    check_cause("a second header", "x y z\n0 0 0\n# z y x\n1 0 0", "t:3:");
    check_cause("two sizes", "x y z r d\n" + row + " 0.16", "twice the radius");
    check_cause(
      "a misspelt diameter", "x y z diamter\n" + row, "\"diameter\"?");
    check_cause("another shape",
                "type; shape_argument; p_x; p_y; p_z\ncone; 0.16; 0; 0; 0",
                "not a sphere");
    check_cause("a data file", "LAMMPS\n\n1 atoms\n0 1 xlo xhi\n", "data file");
  }

  inline void
  test_frames()
  {
    const Rows center = {{-0.3, 0.1, 0.2}}, sphere = {{-0.3, 0.1, 0.2, 0.16}};
    check_read(
      "XYZ with a numbered type", "1\n\n1 -0.3 0.1 0.2", center, "XYZ");
    check_read("XYZ with an element", "1\nbead\nC -0.3 0.1 0.2", center);
    check_read(
      "XYZ with a box for a comment", "1\n3 2 1\nC -0.3 0.1 0.2", center);
    check_read(
      "XYZ with prose", "1\nx y z coordinates\nC -0.3 0.1 0.2", center);
    check_cause(
      "a spoiled time", "time,x,y,z\nnan,0,0,0\n1,1,0,0", "t:2: time");
    check_read(
      "XYZ with more columns", "1\n\nC -0.3 0.1 0.2 7", center, "ignored");
    check_read(
      "XYZ that names them", "1\nx y z d\nC -0.3 0.1 0.2 0.32", sphere);
    check_read("extended XYZ",
               "1\nLattice=\"3 0 0 0 2 0 0 0 1\" "
               "Properties=radius:R:1:pos:R:3\n0.16 -0.3 0.1 0.2",
               sphere);
    check_cause("a wrong count", "2\n\nC 0 0 0", "should have 2");

    const std::string start = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\n";
    const std::string atoms =
      "ITEM: ATOMS id type x y z radius\n1 1 -0.3 0.1 0.2 0.16";
    check_read("a dump",
               start + "ITEM: BOX BOUNDS pp pp ff\n-1 1\n-1 1\n-0.5 0.5\n" +
                 atoms,
               sphere);

    // LAMMPS wrote these numbers for the same sphere.
    check_read(
      "a tilted dump",
      start +
        "ITEM: BOX BOUNDS xy xz yz pp pp ff\n-1.9 1.7 -0.4\n-1 1.1 0.2\n-0.5 "
        "0.5 0.1\nITEM: ATOMS id xs ys zs radius\n1 0.422 0.515 0.7 0.16",
      sphere);
    check_read("its box as three edges",
               start +
                 "ITEM: BOX BOUNDS abc origin\n3 0 0 -1.5\n-0.4 2 0 -1\n0.2 "
                 "0.1 1 -0.5\nITEM: ATOMS xsu ysu zsu\n0.422 0.515 0.7",
               center);
    check_cause(
      "shares of no box", start + "ITEM: ATOMS xs ys zs\n0 0 0", "BOX BOUNDS");
    check_cause("a dump without centers",
                start + "ITEM: ATOMS id fx fy fz\n1 0 0 0",
                "no columns x, y and z");
    check_cause("a dump without atoms", start, "ITEM: ATOMS");

    const Reading moving(
      start +
      "ITEM: ATOMS x y z vx vy vz omegax omegay omegaz\n0 0 0 1 2 3 4 5 6");
    check("a state has velocities",
          moving.table.velocities == std::vector{Vector3({1, 2, 3})} &&
            moving.table.angular_velocities == std::vector{Vector3({4, 5, 6})});
    check("a plain table has none",
          Reading("x y z vx vy vz\n0 0 0 1 2 3").table.velocities.empty());
  }
} // namespace Tables
