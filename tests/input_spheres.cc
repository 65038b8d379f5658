// Spheres from lists, tables and random placement, their geometry, the saved
// parameters and the rules for resuming.

#include <oldroyd_spheres/parameters/resume_rules.h>

#include <algorithm>

#include "input_fixture.h"
#include "tables/formats.h"
#include "tables/properties.h"
#include "tables/shapes.h"

namespace
{
  Strings
  operator+(Strings a, const Strings &b)
  {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  }

  std::vector<double>
  radii_of(const Parameters &p)
  {
    std::vector<double> radii;
    radii.reserve(p.spheres.size());
    for (const auto &sphere : p.spheres)
      radii.push_back(sphere.radius);
    return radii;
  }

  void
  test_lists()
  {
    const Parameters p =
      with({"Spheres/Centers=0, 0, 0.25; 1, 0, 0.25; 0, 1, 0.25",
            "Spheres/Motion=free, Fixed centre, fixed",
            "Spheres/Densities=auto, 0, 2",
            "Fluid/Density=3",
            "Fluid/Viscosity=2",
            "Flow/Shear rate=2 + t",
            "Flow/Pressure gradient=-16"});
    const auto &s = p.spheres;

    // u = 2 z + 4 (1/4 - z^2) is 5/4 at z = 1/4, where its slope is 0.
    check("auto follows Couette plus Poiseuille flow",
          s[0].velocity == Vector3({1.25, 0, 0}) &&
            s[0].angular_velocity.norm() == 0);
    check("auto turns at half the shear rate",
          with({"Spheres/Centers=0, 0, 0"}).spheres[0].angular_velocity ==
            Vector3({0, 0.5, 0}));
    check("densities",
          s[0].density == 3 && s[1].density == 0 && s[2].density == 2);

    const auto t =
      with({"Spheres/Centers=(0, 0, 0), (1, 0, 0), (0, 1, 0)",
            "Spheres/Motion=free, fixed center, fixed",
            "Spheres/Initial velocities=1, 2, 3",
            "Spheres/Initial angular velocities=auto; 4, 5, 6; 7, 8, 9"})
        .spheres;
    check("Motion limits the initial velocities",
          t[0].velocity[2] == 3 && t[1].velocity.norm() == 0 &&
            t[2].velocity.norm() == 0 && t[0].angular_velocity[1] == 0.5 &&
            t[1].angular_velocity[0] == 4 && t[2].angular_velocity.norm() == 0);

    const Strings pair = {"Spheres/Centers=0, 0, 0; 1, 0, 0",
                          "Spheres/Radii=0.2, 0.1"};
    check(
      "the minimal gap is a length",
      with(pair).method.minimal_gap == 1e-6 * 0.1 &&
        with(pair + Strings{"Method/Coupling=published"}).method.minimal_gap ==
          1. / 768 &&
        with(pair + Strings{"Method/Minimal gap=0.5"}).method.minimal_gap ==
          1. / 96);
    for (const char *list : {"Spheres/Radii=0.1, 0.1, 0.1",
                             "Spheres/Motion=free, free, free",
                             "Spheres/Initial velocities=auto; auto; auto",
                             "Spheres/Centers=0, 0, 0, 1, 0, 0"})
      check_refused(pair + Strings{list});
  }

  void
  test_geometry()
  {
    check_refused({"Domain/Size=3.01, 2, 1"}, {"Make it 3 or 3.0416667"});
    check_refused({"Domain/Size=3, 1/24, 1"}, {"at least 4"});
    check_refused({"Domain/Size=1e30, 2, 1"}, {"limit"});
    check_refused({"Domain/Cells across the gap=47"}, {"46 or 48"});
    check_close("a rounded edge holds whole cells",
                with({"Domain/Size=0.666667, 1, 1"}).domain.size[0],
                2. / 3,
                1e-15);

    check("a center outside the box stays as given",
          with({"Spheres/Centers=301.5, -7, 0"}).spheres[0].center ==
            Vector3({301.5, -7, 0}));
    check("touching spheres, walls and images",
          with({"Spheres/Centers=0.1, 0, 0.4; 0.3, 0, 0.4; 1.4, 0, -0.4; -1.4, "
                "0, -0.4"})
              .spheres.size() == 4);
    check("touching in other units",
          with({"Domain/Size=3e-6, 2e-6, 1e-6",
                "Spheres/Radii=1e-7",
                "Spheres/Centers=1e-7, 0, 4e-7; 3e-7, 0, 4e-7"})
              .spheres.size() == 2);
    check_refused({"Spheres/Centers=0, 0, 0; 0.199999999, 0, 0"},
                  {"sphere 1 overlaps sphere 0"});
    check_refused({"Spheres/Centers=1.45, 0.95, 0; -1.45, -0.95, 0"},
                  {"periodic image"});
    check_refused({"Spheres/Centers=0, 0, 0; 30, -20.1, 0"},
                  {"periodic image"});
    check_refused({"Spheres/Centers=0, 0, 0; 1, 0, 0.45"},
                  {"sphere 1 reaches z = 0.55"});
    check_refused({"Spheres/Centers=1e20, 0, 0"}, {"round-off"});
    check_refused({"Spheres/Centers=0, 0, 0", "Domain/Size=3, 0.25, 1"},
                  {"image"});
    check_refused({"Spheres/Centers=0, 0, 0", "Spheres/Radii=0.03"},
                  {"at least 50"});

    std::string heap = "set Spheres/Centers = ";
    for (int i = 0; i < 100000; ++i)
      heap += "0 0 0;";
    check_file_refused("100000 spheres in one place", heap, {"overlaps"});
    check_file_refused("one sphere more", heap + "0 0 0", {"limit of 100000"});
  }

  Input
  read_table(const std::string &table, const Strings &overrides = {})
  {
    write_file("my cases/the table.csv", table);
    write_file("my cases/a.prm", "set Spheres/File = the table.csv");
    return read_input("my cases/a.prm", overrides, {}, MPI_COMM_WORLD);
  }

  void
  test_tables()
  {
    const Parameters expected = with(
      {"Spheres/Centers=-0.5, 0, 0.25; 1, 0.5, 0", "Spheres/Radii=0.125, 0.2"});
    const std::vector<std::pair<std::string, std::string>> forms = {
      {"commas", "x,y,z,radius\n-0.5,0,0.25,0.125\n1,0.5,0,0.2\n"},
      {"no header", "-0.5, 0, 0.25, 0.125\n1, 0.5, 0, 0.2"},
      {"aligned columns",
       " -0.5   0 \t0.25 0.125\n  1   0.5\t\t0    0.2 # big\n"},
      {"tabs and decimal commas", "-0,5\t0\t0,25\t0,125\n1\t0,5\t0\t0,2\n"},
      {"spaces and decimal commas", "-0,5 0 0,25 0,125\n1 0,5 0 0,2\n"},
      {"a spreadsheet's title and gaps",
       "\xef\xbb\xbfsep=;\r\nRun 3;;;;\r\n;;;;\r\n;R "
       "(mm);Z;Y;X\r\n;0,125;0,25;0;-0,5\r\n;;;;\r\n;0,2;0;0,5;1;\r\n"},
      {"quotes",
       "\"x\",\"y\",\"z\",\"a\"\n\"-0,5\",0,\"0,25\",\"0,125\"\n1,\"0,5\",0,"
       "\"0,2\"\n"},
      {"NumPy's header",
       "# radius x y z\n1.25e-01,-5e-01,0,2.5e-01\n2e-01,1,5e-01,0\n"},
      {"a comment on the columns",
       "# the x y z and radius of each\n-0.5,0,0.25,0.125\n1,0.5,0,0.2\n"},
      {"an index and a label",
       ",x,y,z,radius,note\n0,-0.5,0,0.25,0.125,\"a, b\"\n1,1,0.5,0,0.2,\n"}};
    for (const auto &[what, table] : forms)
      check("a table with " + what,
            same_spheres(read_table(table).parameters, expected));

    const std::vector<std::array<std::string, 3>> bad = {
      {"a damaged first row", "0,O.5,0\n1,0,0\n", "csv:1: y"},
      {"a short row", "0 0 0 0.1\n1 0 0\n", "csv:2:"},
      {"an empty cell", "x,y,z\n0,,0\n", "csv:2: y"},
      {"a spreadsheet's error", "x,y,z\n#DIV/0!,0,0\n1,0,0\n", "csv:2: x"},
      {"nan", "x,y,z\n0,0,0\nnan,0,0\n", "csv:3: x"},
      {"commas for both purposes", "x,y,z\n0,5,0,0\n", "decimal comma"},
      {"both decimal marks", "0,5;0;0;0,1;1.000\n", "decimal mark"},
      {"a comma that may mark thousands", "0;0;0;0.1;1,250\n", "thousands"},
      {"an unknown header", "size,u,v,w\n0.1,0,0,0.1\n", "csv:1:"},
      {"a misspelt column", "x,y,z,raduis\n0,0,0,0.2\n", "\"radius\"?"},
      {"a negative radius", "0,0,0,-0.1\n", "csv:1: radius"},
      {"an overlap", "x,y,z\n0,0,0\n\n0.1,0,0\n", "csv:4: sphere 1 overlaps"},
      {"nothing", "", "no row"}};
    for (const auto &row : bad)
      check_throws(
        "a table with " + row[0], [&] { read_table(row[1]); }, {row[2]});
    check_refused({"Spheres/File=gone.csv"}, {"gone.csv"});

    const Strings one = {"Spheres/Centers=1, 0, 0"};
    check("the table's spheres follow Centers, and its columns win",
          radii_of(read_table("0,0,0,0.2", one + Strings{"Spheres/Radii=0.3"})
                     .parameters) == std::vector{0.3, 0.2});
    check("a list covers a table without the column",
          radii_of(read_table("0,0,0", one + Strings{"Spheres/Radii=0.3, 0.2"})
                     .parameters) == std::vector{0.3, 0.2});
    check("a list that the table overrules gets a warning",
          read_table("0,0,0,0.2", {"Spheres/Radii=0.3"}).warnings.size() == 1);
  }

  /** Over all pairs, images and walls, in radii of the smaller sphere. */
  double
  least_gap(const Parameters &p)
  {
    const Vector3 &box = p.domain.size;
    double         gap = 1;
    for (auto s = p.spheres.begin(); s != p.spheres.end(); ++s)
      {
        gap =
          std::min(gap, (box[2] / 2 - std::abs(s->center[2])) / s->radius - 1);
        for (auto t = p.spheres.begin(); t != s; ++t)
          for (const double x : {-box[0], 0., box[0]})
            for (const double y : {-box[1], 0., box[1]})
              gap =
                std::min(gap,
                         ((s->center - t->center + Vector3({x, y, 0})).norm() -
                          s->radius - t->radius) /
                           std::min(s->radius, t->radius));
      }
    return gap;
  }

  void
  test_random()
  {
    const Strings dense = {"Spheres/Random volume fraction=0.35"};
    for (const std::string radius : {"0.1", "0.25", "1/3", "0.4"})
      {
        const Parameters p = with(
          dense + Strings{"Domain/Size=4, 4, 1", "Spheres/Radii=" + radius});
        const double volume = 4 * pi / 3 * std::pow(p.spheres[0].radius, 3);
        check("35% at radius " + radius + ", 0.02 radii apart",
              std::abs(volume * static_cast<double>(p.spheres.size()) -
                       0.35 * 16) <= volume / 2 &&
                least_gap(p) > 0.0199);
      }

    const Parameters half =
      with({"Spheres/Random volume fraction=0.5", "Domain/Size=1.5, 1, 1"});
    check("50% is 179 spheres, 0.02 radii apart",
          half.spheres.size() == 179 && least_gap(half) > 0.0199);

    const Parameters first = with(dense);
    check("a seed repeats its spheres", same_spheres(first, with(dense)));
    check("another seed does not",
          !same_spheres(first, with(dense + Strings{"Spheres/Random seed=2"})));
    Vector3 on_rank_0 = first.spheres.back().center;
    MPI_Bcast(&on_rank_0[0], 3, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    int agree = on_rank_0 == first.spheres.back().center ? 1 : 0;
    MPI_Allreduce(MPI_IN_PLACE, &agree, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    check("all ranks have the same spheres", agree == 1);

    // An eighth of the box holds an eighth, within four Poisson deviations.
    std::array<double, 8> octants = {};
    for (const auto &s : first.spheres)
      ++octants[(s.center[0] > 0) + 2 * (s.center[1] > 0) +
                4 * (s.center[2] > 0)];
    const double mean = static_cast<double>(first.spheres.size()) / 8;
    check("the spheres fill the box evenly",
          std::all_of(octants.begin(), octants.end(), [&](double n) {
            return std::abs(n - mean) < 4 * std::sqrt(mean);
          }));

    // 0.3 * 6 over the mean volume of radii 0.1 and 0.2 is 95.49.
    const Parameters mixed = with({"Spheres/Centers=1.5, 1, 0",
                                   "Spheres/Radii=0.45, 0.1, 0.2",
                                   "Spheres/Random volume fraction=0.3"});
    const auto       radii = radii_of(mixed);
    check("random spheres take the further radii in turn",
          radii.size() == 96 &&
            std::count(radii.begin(), radii.end(), 0.1) == 48 &&
            std::count(radii.begin(), radii.end(), 0.2) == 47);
    check("and keep clear of a listed sphere",
          mixed.spheres[0].center == Vector3({1.5, 1, 0}) &&
            least_gap(mixed) > 0.0199);

    check_refused({"Spheres/Random volume fraction=0.51"});
    check_refused(Strings{"Spheres/Radii=0.5"} + dense, {"no room"});
    check_refused(Strings{"Spheres/Radii=1e-90"} + dense, {"limit"});
  }

  /** By points of each surface, in the quadratic form of each other body. */
  bool
  are_apart(const Parameters &p)
  {
    const Vector3 &box = p.domain.size;
    for (const auto &s : p.spheres)
      for (int n = 0; n < 400; ++n)
        {
          const double  z = (n + 0.5) / 200 - 1, r = std::sqrt(1 - z * z);
          const Vector3 unit({r * std::cos(2.4 * n), r * std::sin(2.4 * n), z});
          const Vector3 point =
            s.center + internal::rotation_of(s.initial_orientation) *
                         schur_product(unit, s.semi_axes.value());
          if (std::abs(point[2]) > box[2] / 2 ||
              (!p.domain.corners.empty() && std::abs(point[1]) > box[1] / 2))
            return false;
          for (const auto &t : p.spheres)
            {
              Vector3 d = point - t.center;
              for (const unsigned int k : {0, 1})
                d[k] = std::remainder(d[k], box[k]);
              if (&t != &s && d.norm() < t.radius &&
                  d * invert(internal::shape_of(t).squared()) * d < 1)
                return false;
            }
        }
    return true;
  }

  void
  test_random_ellipsoids()
  {
    const Strings    rods = {"Domain/Size=1, 1, 1",
                             "Spheres/Semi-axes=0.25, 0.05, 0.05",
                             "Spheres/Orientations=random"};
    const Parameters dense =
      with(rods + Strings{"Spheres/Random volume fraction=0.45"});
    check("rods turn to fill 45%",
          dense.spheres.size() == 172 && are_apart(dense));
    check(
      "and to fit a narrow duct",
      are_apart(with(rods + Strings{"Domain/Size=3, 0.25, 1",
                                    "Domain/Cross-section=rectangle",
                                    "Spheres/Random volume fraction=0.2"})));
    check("listed ones turn to fit the wall and each other",
          are_apart(with(rods + Strings{"Spheres/Centers=0, 0, 0.44; 0.12, 0, "
                                        "0.44; 0, 0, 0.32; 0, 0.12, 0.32"})));
    check_refused(rods + Strings{"Spheres/Centers=0, 0, 0.46"},
                  {"past the wall"});
    check_refused(rods + Strings{"Spheres/Orientations=1, 0, 0, 0; 1, 0, 0, 1; "
                                 "1, 0, 1, 0; 1, 1, 2, 1; 1, 1, -1, 2",
                                 "Spheres/Random volume fraction=0.5"},
                  {"no room"});

    // From version 0.1, which needed many rounds of pushing for these.
    const Parameters released =
      with(rods + Strings{"Spheres/Random volume fraction=0.33"});
    check("a seed keeps the rods that it gave before",
          (released.spheres.back().center -
           Vector3({0.28293296, 0.17666624, 0.04270099}))
              .norm() < 1e-6);
  }

  void
  test_saved_parameters()
  {
    const Strings     suspension = {"Spheres/Centers=1/3, 0, 0.1",
                                    "Spheres/Random volume fraction=0.1",
                                    "Spheres/Motion=fixed, fixed center, free",
                                    "Flow/Shear rate=cos(t)",
                                    "Output/Directory=here"};
    const std::string table      = "1, 0.5, 0, 0.15, 2";
    const Input       original   = read_table(table, suspension);

    write_file("elsewhere/parameters.prm", original.resolved_text);
    const Input saved =
      read_input("elsewhere/parameters.prm", {}, {}, MPI_COMM_WORLD);
    check("the saved file repeats the spheres exactly",
          same_spheres(original.parameters, saved.parameters) &&
            saved.resolved_text == original.resolved_text &&
            saved.warnings.empty());
    check("into a directory of its own",
          saved.parameters.output.directory == "output/parameters");
    check("it resumes with no change",
          check_resume(original.settings, saved).empty() &&
            check_resume(saved.settings, original).empty());

    const auto resume = [&](const Strings &changes) {
      return check_resume(original.settings,
                          read_table(table, suspension + changes));
    };
    auto         rounded = original.settings;
    std::string &centers = rounded["Spheres/Centers"];
    centers.back()       = centers.back() == '1' ? '2' : '1';
    check("random centers may differ in their last digit",
          check_resume(rounded, original).empty());
    check("another spelling is no change",
          resume({"domain/size=3.0, 4/2, 1", "Spheres/Densities=1"}).empty());
    check(
      "allowed changes are listed",
      resume(
        {"Time/End time=2", "Flow/Shear rate=3", "Fluid/Relaxation time=2"}) ==
        Strings{"Flow/Shear rate: cos(t) -> 3",
                "Fluid/Relaxation time: 1 -> 2",
                "Time/End time: 1 -> 2"});
    for (const std::string change : {"Domain/Size=4, 2, 1",
                                     "Domain/Cells across the gap=32",
                                     "Fluid/Model=PTT",
                                     "Fluid/Model=Newtonian",
                                     "Fluid/Relaxation time=0",
                                     "Fluid/Retardation time=1",
                                     "Fluid/Density=2",
                                     "Spheres/Radii=0.11",
                                     "Spheres/Motion=free",
                                     "Spheres/Random seed=2",
                                     "Time/Scheme=Lie",
                                     "Method/Coupling=published",
                                     "Method/Point spacing=2"})
      check_throws("to resume with " + change,
                   [&] { resume({change}); },
                   {change.substr(0, change.find('=')) + ':'});
    check("one Newtonian fluid resumes as another",
          check_resume(read_text("", {"Fluid/Model=Newtonian"}).settings,
                       read_text("", {"Fluid/Relaxation time=0"}))
              .size() == 2);
  }
} // namespace

int
main()
{
  const Workspace workspace;
  test_lists();
  test_geometry();
  test_tables();
  test_random();
  test_saved_parameters();
  Tables::test_headers();
  Tables::test_frames();
  Tables::test_properties();
  Tables::test_shapes();
  Tables::test_quotes();
  Tables::test_boxes();
  test_random_ellipsoids();
}
