#pragma once

#include <oldroyd_spheres/base/archive.h>
#include <oldroyd_spheres/base/time_step.h>

#include <vector>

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

    /** What inertia adds to velocity(), on even planes from wall to wall. */
    std::vector<double> lag = {};

    void
    serialize(Archive &archive)
    {
      archive(
        shear_rate, pressure_gradient, viscosity, height, mean_velocity, lag);
    }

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

    Matrix3
    gradient(const double z) const
    {
      return Matrix3({{0, 0, slope(z)}, {0, 0, 0}, {0, 0, 0}});
    }

    /** The height of an entry of `lag`. */
    double
    plane(const unsigned int k) const
    {
      return height * (k / (double(lag.size()) - 1) - 0.5);
    }

    double
    lag_slope(double z) const;

    /** Let `lag` take all of the velocity away, on so many planes. */
    void
    hold_back(unsigned int n_planes);

    /**
     * Find `lag` at the end of a @p step, as in a Newtonian fluid of this @p
     * density, given the flow at its start and a step before.
     */
    void
    advance_lag(const TimeStep        &step,
                double                 density,
                const UndisturbedFlow &now,
                const UndisturbedFlow &earlier);
  };
} // namespace OldroydSpheres::internal
