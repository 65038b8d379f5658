#pragma once

#include <oldroyd_spheres/parameters/declarations.h>

namespace OldroydSpheres::internal
{
  /**
   * Share the viscosity between the solvent and the modes, and give each mode
   * its constants. Values::parameters must hold the method by now.
   */
  void
  derive_fluid(Values &values, Settings &prm);
} // namespace OldroydSpheres::internal
