#pragma once

#include <oldroyd_spheres/base/archive.h>

namespace OldroydSpheres::internal
{
  /** The walls' shear rate under a set stress, where it is a result and not an
   * input. */
  struct Steering
  {
    void
    serialize(Archive &archive)
    {
      archive(rate, earlier_rate, total_strain, stiffness);
    }

    /** Now and a step ago. */
    double rate = 0, earlier_rate = 0;

    /** The integral of |rate|. */
    double total_strain = 0;

    /** How the walls' stress grew with the rate in the last solve, over the
     * viscosity. */
    double stiffness = 1;
  };
} // namespace OldroydSpheres::internal
