#pragma once

#include <oldroyd_spheres/parameters/declarations.h>

namespace OldroydSpheres::internal
{
  /**
   * The bodies of Spheres/File, in this run's box. There may be none. Empty if
   * the file is refused. Collective.
   */
  std::optional<SphereTable>
  read_sphere_file(const Values &values, Settings &prm, MPI_Comm communicator);
} // namespace OldroydSpheres::internal
