#include <oldroyd_spheres/tables/file.h>
#include <oldroyd_spheres/tables/reader.h>

namespace OldroydSpheres::internal
{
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
    try
      {
        SphereTable table = parse_sphere_table(
          read_text_file(candidates, communicator, true), prm.problems);
        if (prm.problems.count() == problems_before)
          return table;
      }
    catch (const BadText &problem)
      {
        prm.refuse("Spheres/File", problem.what());
      }
    return {};
  }
} // namespace OldroydSpheres::internal
