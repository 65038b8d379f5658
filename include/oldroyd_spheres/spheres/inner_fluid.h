#pragma once

#include <oldroyd_spheres/base/archive.h>
#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>


namespace OldroydSpheres::internal
{
  struct Body;

  /**
   * The momentum P of the fictitious fluid in a sphere. The multipliers
   * accelerate that fluid too, so the real one exerts the load
   *
   *     dP/dt - K^T lambda.
   *
   * As much of the linear part as the sphere's own mass times V is implicit:
   * more would make Z indefinite. The rest, X, is measured on the grid and
   * extrapolated, and so is all of the angular part. Taken from V, X could
   * exceed the momentum that a slender shell gives all the fluid. A light body
   * would then have a negative mass.
   *
   * The load is the rate of change of those extrapolations. So one step makes
   * up for the error of the last, and no momentum is lost.
   */
  struct InnerFluid
  {
    /** The @p density is the fluid's. */
    static double
    implicit_mass(const Body &body, double density);

    /** For a sphere whose fluid is at rest, however the sphere moves. */
    static InnerFluid
    at_rest(const Body &sphere, double density);

    /** dX/dt at the end of the step. */
    Vector6
    rate(const TimeStep &step) const;

    /**
     * Add dP/dt and its first moment to the loads of a sphere that has its new
     * velocities.
     */
    void
    add_loads(const TimeStep &step,
              const Vector6  &acceleration,
              double          density,
              Body           &sphere);

    /** Complete the step, given the new (V, omega) of the sphere's fluid. */
    void
    advance(const TimeStep &step,
            const Body     &sphere,
            const Vector6  &motion,
            double          density);

    void
    serialize(Archive &archive)
    {
      archive(found, earlier_found, expected, earlier_expected);
    }

    Vector6 found, earlier_found;       ///< X, now and a step ago.
    Vector6 expected, earlier_expected; ///< What was expected for those times.

    /** The integral of r times the acceleration, as add_loads() found it. */
    Matrix3 moment_of_acceleration;
  };

} // namespace OldroydSpheres::internal
