#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>

namespace OldroydSpheres::internal
{
  /** A crowd that yields so many times more slowly than its fluid is jammed. */
  inline constexpr double slowest_yielding = 1000;

  /** Settle what drives the flow and when the run ends, once the walls and the
   * fluid are known. */
  void
  derive_drive(Parameters &parameters, Settings &prm);
} // namespace OldroydSpheres::internal
