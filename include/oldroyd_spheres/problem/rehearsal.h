#pragma once

#include <oldroyd_spheres/extensions.h>
#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/polymer/modes.h>

namespace OldroydSpheres::internal
{
  /**
   * The warnings that a run gives once it has begun, for --check. It sets up
   * time 0 without solving for the flow, unless that would take long. Some
   * may be empty. Collective.
   */
  std::vector<std::string>
  rehearse_start(const Input      &input,
                 const Extensions &extensions,
                 const Modes      &modes,
                 MPI_Comm          communicator);
} // namespace OldroydSpheres::internal
