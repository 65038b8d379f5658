#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>

namespace OldroydSpheres::internal
{
  /** When the integral of |rate| reaches the @p strain, if it ever does. */
  std::optional<double>
  time_of_strain(const std::function<double(double time)> &rate, double strain);

  /** Settle what drives the flow and when the run ends, once the walls and the
   * fluid are known. */
  void
  derive_drive(Parameters &parameters, Settings &prm);
} // namespace OldroydSpheres::internal
