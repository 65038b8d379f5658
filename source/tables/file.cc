#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/tables/box.h>
#include <oldroyd_spheres/tables/file.h>
#include <oldroyd_spheres/tables/reader.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The shortest radius or semi-axis that the keys give. */
    double
    least_radius_of(const SphereSet &set)
    {
      double least = std::numeric_limits<double>::infinity();
      for (const Vector3 &a : set.semi_axes)
        least = std::min({least, a[0], a[1], a[2]});
      for (const double radius : set.radii)
        least = set.semi_axes.empty() ? std::min(least, radius) : least;
      return least;
    }
  } // namespace


  std::optional<SphereTable>
  read_sphere_file(const Values &values, Settings &prm, MPI_Comm communicator)
  {
    const std::string &name = values.spheres.file;
    if (name.empty())
      return SphereTable();

    // On the command line, the shell completes names in the working directory.
    const std::string &given_in   = prm["Spheres/File"].origin.file;
    const auto         candidates = given_in.empty() ?
                                      std::vector{name, beside(prm.file, name)} :
                                      std::vector{beside(given_in, name)};

    const std::size_t problems_before = prm.problems.count();
    SphereTable       table;
    try
      {
        table =
          parse_sphere_table(read_text_file(candidates, communicator, true),
                             prm.problems,
                             {!values.spheres.semi_axes.empty(),
                              prm["Spheres/Orientations"].given.has_value()});
      }
    catch (const BadText &problem)
      {
        prm.refuse("Spheres/File", problem.what());
      }
    if (prm.problems.count() > problems_before)
      return {};

    if (prm.are_valid({"Domain/Size", "Domain/Cross-section"}))
      adopt_box(table,
                channel_of(values.parameters.domain),
                least_radius_of(values.spheres),
                prm.problems);
    return table;
  }
} // namespace OldroydSpheres::internal
