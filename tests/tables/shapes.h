#pragma once

// Ellipsoids as other programs write them, and the boxes that they came in.

#include <oldroyd_spheres/spheres/sphere.h>

#include "formats.h"

namespace Tables
{
  inline Input
  read_bodies(const std::string &table, Strings overrides = {})
  {
    write_file("bodies", table);
    overrides.insert(overrides.begin(),
                     {"Domain/Size=2, 1.5, 1", "Spheres/File=bodies"});
    return read_text("", overrides);
  }

  /** One row, in a box with these @p bounds. */
  inline std::string
  dump(const std::string &names,
       const std::string &row,
       const std::string &bounds = "pp pp ff\n-1 1\n-0.75 0.75\n-0.5 0.5")
  {
    return "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS " +
           bounds + "\nITEM: ATOMS " + names + '\n' + row;
  }

  inline void
  test_shapes()
  {
    // A third of a turn about (1, 1, 1) takes x to y, y to z and z to x. Any
    // other order or sign of a quaternion's parts, or of Euler's angles,
    // differs.
    const Matrix3 expected({{0.01, 0, 0}, {0, 0.09, 0}, {0, 0, 0.04}});
    const Matrix3 about_z(
      {{0.0439200, 0.01344, 0}, {0.01344, 0.0860800, 0}, {0, 0, 0.01}});
    const auto check_body = [](const std::string &what,
                               const std::string &table,
                               const Matrix3     &squared,
                               const std::string &warning = "") {
      const Input       input = read_bodies(table);
      const std::string said  = internal::join(input.warnings, "\n");
      check(
        "reads " + what,
        (internal::shape_of(input.parameters.spheres.at(0)).squared() - squared)
              .norm() < 1e-7 &&
          (warning.empty() ? said.empty() : contains(said, warning)));
    };

    check_body("OVITO's XYZ",
               "1\nProperties=pos:R:3:orientation:R:4:aspherical_shape:R:3\n0 "
               "0 0 0 0 0.6 0.8 0.3 0.2 0.1",
               about_z);
    check_body(
      "its columns by name",
      "x,y,z,Radius,Orientation.X,Orientation.Y,Orientation.Z,Orientation.W,"
      "Aspherical Shape.X,Aspherical Shape.Y,Aspherical "
      "Shape.Z\n0,0,0,0,0,0,0.6,0.8,0.3,0.2,0.1",
      about_z);
    check_body("its spheres among ellipsoids",
               "1\nProperties=pos:R:3:radius:R:1:orientation:R:4:aspherical_"
               "shape:R:3\n0 0 0 0.2 0 0 0 0 0 0 0",
               0.04 * internal::unit_matrix());
    check_body("LAMMPS's diameters",
               dump("x y z quati quatj quatk quatw shapex shapey shapez",
                    "0 0 0 0 0 0.6 0.8 0.6 0.4 0.2"),
               about_z);
    check_body(
      "them as a compute",
      dump("x y z qw qx qy qz c_diameter[1] c_diameter[2] c_diameter[3]",
           "0 0 0 0.8 0 0 0.6 0.6 0.4 0.2"),
      about_z);
    check_body("them alone",
               dump("x y z shapex shapey shapez", "0 0 0 0.2 0.6 0.4"),
               expected,
               "as diameters");
    const std::string liggghts = "x y z radius shapex shapey shapez quat1 "
                                 "quat2 quat3 quat4 blockiness1 blockiness2";
    check_body("LIGGGHTS's semi-axes",
               dump(liggghts, "0 0 0 0.3 0.3 0.2 0.1 0.8 0 0 0.6 2 2"),
               about_z);
    const std::string lethe = "type; shape_argument; p_x; p_y; p_z; "
                              "orientation_x; orientation_y; orientation_z\n";
    check_body("Lethe's ellipsoids",
               lethe +
                 "ellipsoid; 0.3: 0.2: 0.1; 0; 0; 0; 1.57079633; 1.57079633; 0",
               expected);
    check_body("its round superquadrics",
               lethe + "superquadric; 0.1:0.3:0.2:2:2:2; 0; 0; 0; 0; 0; 0",
               expected);
    check_body("its numbered types",
               "type shape_argument_0 shape_argument_1 shape_argument_2 p_x "
               "p_y p_z\n2 0.1 0.3 0.2 0 0 0",
               expected);
    check_body("orientations without shapes",
               dump("x y z quatw quati quatj quatk", "0 0 0 1 0 0 0"),
               0.01 * internal::unit_matrix(),
               "are spheres");
    check_body("a radius beside an aspect ratio",
               "x y z radius aspect_ratio\n0 0 0 0.2 3",
               0.04 * internal::unit_matrix(),
               "another shape");

    const std::string computes =
      dump("x y z c_shape[1] c_shape[2] c_shape[3]", "0 0 0 0.6 0.4 0.2");
    check_cause("sizes that may be diameters", computes, "would be a guess");
    check("the keys may settle them",
          read_bodies(computes, {"Spheres/Semi-axes=0.3, 0.2, 0.1"})
              .parameters.spheres.at(0)
              .radius == 0.3);
    check_cause(
      "two semi-axes", "x y z a b\n0 0 0 0.3 0.2", "would be a guess");
    check_cause(
      "an aspect ratio alone", "x y z aspect\n0 0 0 3", "would be a guess");
    for (const std::string turn :
         {"c_q[1] c_q[2] c_q[3] c_q[4]",
          "q0 q1 q2 q3",
          "orientation:0 orientation:1 orientation:2 orientation:3"})
      check_cause("the order of " + turn,
                  dump("x y z a b c " + turn, "0 0 0 0.3 0.2 0.1 1 0 0 0"),
                  "real part");
    check_cause("a blocky body",
                dump(liggghts, "0 0 0 0.3 0.3 0.2 0.1 1 0 0 0 2 8"),
                "blockiness2");
    check_cause("one from OVITO",
                "1\nProperties=pos:R:3:aspherical_shape:R:3:"
                "SuperquadricRoundness:R:2\n0 0 0 0.3 0.2 0.1 2 2",
                "no ellipsoid");
    check_cause("one from Lethe",
                lethe + "superquadric; 1:1:1:2:2:3; 0; 0; 0; 0; 0; 0",
                "nor an ellipsoid");
    check_cause("Lethe's numbered box",
                "type shape_argument_0 shape_argument_1 shape_argument_2 p_x "
                "p_y p_z\n1 0.1 0.3 0.2 0 0 0",
                "nor an ellipsoid");
  }

  inline void
  test_quotes()
  {
    const Rows pair = {{-3, 0, 0.5}, {3, 0, -0.5}};
    check_read("a line break in a cell",
               ",x,y,z\n\"a \"\"b\"\"\n\nc\",-3,0,0.5\nd,3,0,-0.5",
               pair);
    check_read(
      "one in the header", "\"x\n(mm)\",y,z\n-3,0,0.5\n3,0,-0.5", pair);
    check_read("a # in a cell", ",x,y,z\n\"no #1\",-3,0,0.5\nb,3,0,-0.5", pair);
    check_read("a stray quote in a comment",
               "# a \"pipe\nx y z\n-3 0 0.5\n3 0 -0.5 # of 5\"",
               pair);
    check_read("ditto marks",
               "x,y,z,type\n-3,0,0.5,\"\n3,0,-0.5,\"",
               {pair[0]},
               "one row");
    check_cause("a row after a line break",
                ",x,y,z\n\"a\nb\",-3,0,0.5\nc,3,0,O",
                "t:4: z");
    check_cause(
      "a quote that stays open", ",x,y,z\n\"a,-3,0,0.5\nb,3,0,-0.5", "t:2:");
  }

  inline void
  test_boxes()
  {
    const auto check_box = [](const std::string &what,
                              const std::string &table,
                              const Vector3     &center,
                              const std::string &warning,
                              const Strings     &overrides = {}) {
      const Input       input = read_bodies(table, overrides);
      const std::string said  = internal::join(input.warnings, "\n");
      check(what,
            (input.parameters.spheres.at(0).center - center).norm() < 1e-12 &&
              (warning.empty() ? said.empty() : contains(said, warning)));
    };
    const std::string from_zero = "pp pp ff\n0 2\n0 1.5\n0 1",
                      lattice   = "1\nLattice=\"2 0 0 0 1.5 0 0 0 1\"";
    const Vector3 inside({0.5, 0.25, 0.2}), shifted({-0.5, -0.5, -0.3});

    check_box("a box from zero is centered",
              dump("x y z", "0.5 0.25 0.2", from_zero),
              shifted,
              "centered");
    check_box("also with scaled coordinates",
              dump("xs ys zs", "0.25 0.5 0.8", from_zero),
              Vector3({-0.5, 0, 0.3}),
              "centered");
    check_box("and XYZ's", lattice + "\nC 0.5 0.25 0.2", shifted, "centered");
    check_box("and Yade's",
              "##PERIODIC:: 2 1.5 1\n0.5 0.25 0.2 0.1 -1",
              shifted,
              "centered");
    check_box("one with its origin stays",
              lattice + " Origin=\"-1 -0.75 -0.5\"\nC 0.5 0.25 0.2",
              inside,
              "");
    check_box("so do bodies that a script has centered",
              lattice + "\nC -0.5 -0.5 -0.3",
              shifted,
              "");
    const std::string between_walls =
      dump("x y z", "0.5 0.25 0.2", "pp pp ff\n0 2\n0 1.5\n-0.5 0.5");
    check_box(
      "a shift by part of a period is needless", between_walls, inside, "");
    check_box("but not in a duct",
              between_walls,
              Vector3({-0.5, -0.5, 0.2}),
              "centered",
              {"Domain/Cross-section=rectangle"});
    check_box("another period is named",
              dump("x y z", "0.5 0.25 0.2", "pp pp ff\n0 3\n0 2\n-0.5 0.5"),
              inside,
              "3, 2, 1");
    check_box(
      "also XYZ's",
      "1\nLattice=[3, 0, 0, 0, 2, 0, 0, 0, 1] pbc=\"T T F\"\nC -0.5 -0.5 -0.3",
      shifted,
      "3, 2, 1");
    check_box("and a tilt",
              dump("x y z",
                   "0.5 0.25 0.2",
                   "xy xz yz pp pp ff\n-1 1.5 0.5\n-0.75 0.75 0\n-0.5 0.5 0"),
              inside,
              "tilted");
    check_box(
      "a lower box stays if it can",
      dump("x y z", "0.5 0.25 0.2", "pp pp ff\n-1 1\n-0.75 0.75\n0 0.8"),
      inside,
      "not shifted");
    check_box(
      "and is centered if it must",
      dump("x y z", "0.5 0.25 0.6", "pp pp ff\n-1 1\n-0.75 0.75\n0 0.8"),
      inside,
      "centered");
    check_throws(
      "a higher one, and names it",
      [] {
        read_bodies(dump("x y z", "0.5 0.25 1.8", "pp pp pp\n0 2\n0 1.5\n0 2"));
      },
      {"past the wall", "2, 1.5, 2", "periodic in z"});
  }
} // namespace Tables
