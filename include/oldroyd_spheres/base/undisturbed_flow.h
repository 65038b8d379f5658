#pragma once

namespace OldroydSpheres::internal
{
  /** Couette plus Poiseuille flow at one time, as if there were no spheres. */
  struct UndisturbedFlow
  {
    double shear_rate        = 0;
    double pressure_gradient = 0;
    double viscosity         = 1;
    double height            = 1;
    double mean_velocity     = 0; ///< Of the two walls.

    /** The part that the walls drive. */
    double
    couette(const double z) const
    {
      return mean_velocity + shear_rate * z;
    }

    double
    velocity(const double z) const
    {
      return couette(z) + pressure_gradient / (2 * viscosity) *
                            (z * z - height * height / 4);
    }

    double
    slope(const double z) const
    {
      return shear_rate + pressure_gradient / viscosity * z;
    }
  };
} // namespace OldroydSpheres::internal
