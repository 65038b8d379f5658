#pragma once

#include <oldroyd_spheres/base/archive.h>
#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/unit_flows.h>

#include <memory>
#include <optional>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The Newtonian flow at one time, as if there were no bodies. In a plain slit
   * it is Couette plus Poiseuille flow, and functions of z alone refer to that.
   */
  struct UndisturbedFlow
  {
    double shear_rate        = 0;
    double pressure_gradient = 0;
    double viscosity         = 1;
    double height            = 1;
    double mean_velocity     = 0; ///< Of the two walls.

    /** What inertia adds to velocity(), on even planes from wall to wall. */
    std::vector<double> lag = {};

    double width = 1; ///< Of a slit, along y.

    /** If the flow rate is set, `pressure_gradient` is the one that gives it
     * here. */
    std::optional<double> set_flow_rate = {};

    /** Null in a plain slit. */
    std::shared_ptr<const UnitFlows> units = {};

    /** With those, what inertia holds back of `pressure_gradient`, in place of
     * `lag`. */
    double gradient_lag = 0;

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

    Vector3
    velocity_at(const Vector3 &point) const;

    Matrix3
    gradient_at(const Vector3 &point) const;

    /** The rate of strain with the lag. On a wall, give its @p normal into the
     * fluid. */
    Matrix3
    strain_at(const Vector3 &point, const std::optional<Vector3> &normal) const;

    /** The pressure gradient that would give this flow rate. */
    double
    gradient_for(double flow_rate) const;

    /** The highest shear rates of the three causes, added up. */
    double
    highest_rate() const;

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
