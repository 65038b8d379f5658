#pragma once

#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /**
   * Step 2 as a whole. The flow solver takes linear problems only, and three
   * things are not linear. Each has a loop here, from the outermost on:
   *
   * 1. A viscosity that depends on the rate: see AugmentedLagrangian.
   * 2. The shear rate that gives a set stress on the walls, by the secant
   * method.
   * 3. Rough contacts and their friction: see ContactActiveSet.
   *
   * A run without them solves once. All is collective.
   */
  class FlowStep
  {
  public:
    /**
     * Set up the flow at a @p time. The bodies' @p equations have all terms but
     * those of the gaps. To the @p given forcing, this adds the undisturbed
     * flow and the fluid's stress.
     */
    FlowStep(State          &state,
             const TimeStep &step,
             double          time,
             Flow::Forcing   given,
             RigidBodySystem equations);

    /** Leave the solution in the State, as `flow.next`, and return the bodies'
     * velocities. */
    PerBody<Vector6>
    solve();

  private:
    /** Add the gaps to the bodies' equations, for these walls. */
    void
    lubricate(const UndisturbedFlow &walls);

    void
    solve_with_contacts();

    void
    solve_for_wall_stress(double wanted);

    /** Whether the viscosity is still to be revised. */
    bool
    revise_viscosity();

    State                &state;
    const TimeStep        step;
    const double          time;
    Flow::Forcing         forcing;
    const RigidBodySystem without_gaps;
    RigidBodySystem       bodies;
    SphereUnknowns        unknowns;

    /** The velocities at which the gaps take their viscosity. */
    PerBody<Vector6> expected;
  };
} // namespace OldroydSpheres::internal
