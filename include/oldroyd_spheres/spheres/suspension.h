#pragma once

#include <oldroyd_spheres/spheres/inner_fluid.h>
#include <oldroyd_spheres/spheres/motion.h>

namespace OldroydSpheres::internal
{
  /** All of them, as the input has them. */
  std::vector<Sphere>
  spheres_at_start(const Parameters &parameters);

  /** No gap is ever narrower. */
  inline double
  least_gap(const Parameters &parameters)
  {
    return std::max(parameters.method.minimal_gap, parameters.roughness);
  }

  /**
   * The spheres and their equations of motion. A rank has the spheres that it
   * owns, and ghosts of their neighbors. All functions are collective.
   */
  class Suspension
  {
  public:
    /** All that changes from step to step. */
    struct State
    {
      Bodies spheres;

      /** (V, omega) a step ago, for the inertia. */
      PerBody<Vector6> earlier_velocities;

      /**
       * The (V, omega) that move the spheres, now and a step ago. They differ
       * from the spheres' own only at the start: see set_drift().
       */
      PerBody<Vector6> drift;
      PerBody<Vector6> earlier_drift;

      /** Of the owned spheres. It is zero if the fluid has no inertia. */
      PerBody<InnerFluid> inner_fluid;
    };

    /** Neighbors within a gap of @p reach become ghosts. */
    Suspension(const Parameters &parameters, Ownership ownership, double reach);

    /** Take over a state of the owned spheres, and fetch their ghosts. */
    void
    adopt(State owned);

    /** Pass the spheres that have left this rank to their new owners. */
    Repartition
    change_owners();

    /** Step 1: dG/dt = V. */
    void
    move(const TimeStep &step, const SphereMover::WantedGaps &wanted_gaps);

    /**
     * M dV/dt = external + fluid forces at the end of the step, and likewise
     * for omega. A step of size zero leaves spheres with inertia at their
     * velocity.
     */
    RigidBodySystem
    equations(const TimeStep         &step,
              const PerBody<Vector6> &external_loads) const;

    /** Adopt the solution of those equations. */
    void
    set_solution(const TimeStep           &step,
                 const PerBody<Vector6>   &velocities,
                 const PerBody<FluidLoad> &loads);

    /**
     * Initial velocities may be far from those that the fluid imposes a moment
     * later. Adopt a solution for the coming motion alone.
     */
    void
    set_drift(const PerBody<Vector6> &velocities);

    const Enclosure enclosure;
    const Ownership ownership;
    State           state;

  private:
    /** Give each part of the state the ghosts that contacts may need. */
    void
    meet_neighbors();

    const Parameters &parameters;
    const double      reach;
    SphereMover       mover;
  };
} // namespace OldroydSpheres::internal
