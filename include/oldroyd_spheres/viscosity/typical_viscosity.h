#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>

namespace OldroydSpheres::internal
{
  /** Give a fluid that has a viscosity law its typical rate and viscosity, or
   * refuse the law. The @p parameters must be complete otherwise. */
  void
  choose_typical_viscosity(Parameters &parameters, Settings &prm);
} // namespace OldroydSpheres::internal
