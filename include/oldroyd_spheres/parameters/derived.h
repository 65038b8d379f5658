#pragma once

// The parameters that follow from several keys, and the checks that span them.

#include <oldroyd_spheres/parameters/declarations.h>

namespace OldroydSpheres::internal
{
  /**
   * Complete Values::parameters, but for the spheres and the minimal gap. The
   * cell size is NaN if its keys were refused.
   */
  void
  derive_parameters(Values &values, Settings &prm);

  /** As a length. Values::parameters must hold the spheres by now. */
  double
  choose_minimal_gap(const Values &values, Settings &prm);
} // namespace OldroydSpheres::internal
