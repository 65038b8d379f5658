// Any bytes are read as a table of spheres, or refused with a message.
// Sources: tables/reader.cc tables/row.cc tables/columns.cc
// Sources: tables/plain.cc tables/frames.cc tables/shapes.cc
// Sources: tables/box.cc base/ellipsoid.cc
// Sources: parameters/text*.cc parameters/numbers.cc parameters/problems.cc

#include <oldroyd_spheres/tables/reader.h>

#include <cmath>
#include <cstdlib>

namespace
{
  void
  require(const bool holds)
  {
    if (!holds)
      std::abort();
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const char *bytes, const std::size_t size)
{
  using namespace OldroydSpheres::internal;

  TextFile file;
  try
    {
      file.text = decode({bytes, size});
    }
  catch (const BadText &)
    {
      return 0;
    }

  Problems          problems;
  const SphereTable table = parse_sphere_table(file, problems);
  const std::size_t n     = table.centers.size();

  // A table is whole, or there is none and the user hears why.
  require(n > 0 ? problems.count() == 0 :
                  problems.count() + problems.warnings().size() > 0);
  require(table.origins.size() == n);
  for (const std::size_t length : {table.radii.size(),
                                   table.densities.size(),
                                   table.velocities.size(),
                                   table.angular_velocities.size()})
    require(length == 0 || length == n);
  for (const auto &center : table.centers)
    require(std::isfinite(center[0] + center[1] + center[2]));
  for (const double radius : table.radii)
    require(radius >= 0);
  for (const double density : table.densities)
    require(density >= 0);
  return 0;
}
