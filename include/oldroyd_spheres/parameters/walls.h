#pragma once

#include <oldroyd_spheres/parameters/declarations.h>

namespace OldroydSpheres::internal
{
  /** Complete the domain, whose cells are known, with its cross-section and
   * cylinders. */
  void
  derive_walls(Values &values, Settings &prm);
} // namespace OldroydSpheres::internal
