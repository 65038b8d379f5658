#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>

#include <mpi.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Read the Spheres subsection: those under Centers, those of the table, then
   * the random ones. @p parameters must hold the domain, fluid and flow.
   * Collective.
   *
   * The canonical lists describe all the spheres, wherever they came from.
   */
  std::vector<Parameters::Sphere>
  read_spheres(Settings         &settings,
               const Parameters &parameters,
               MPI_Comm          communicator);
} // namespace OldroydSpheres::internal
