#pragma once

#include <oldroyd_spheres/spheres/motion.h>

namespace OldroydSpheres::internal
{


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
    /** Neighbors within a gap of @p reach become ghosts. */
    Suspension(const Parameters &parameters, Ownership ownership, double reach);

    void
    serialize(Archive &archive);

    void
    back_up()
    {
      backup = bodies;
    }

    void
    roll_back()
    {
      bodies = backup;
    }

    /** Pass the spheres that have left this rank to their new owners. */
    Repartition
    change_owners();

    /** Step 1, the paper's eqs. (26) to (29): dG/dt = V. */
    void
    move(const TimeStep &step, const SphereMover::WantedGaps &wanted_gaps);

    /**
     * M dV/dt = external + fluid forces at the end of the step, and likewise
     * for omega: its eqs. (9) and (10). A step of size zero leaves spheres with
     * inertia at their velocity.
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
    set_advection_velocities(const PerBody<Vector6> &velocities);

    /** Those, extrapolated to the middle of a step. */
    PerBody<Vector6>
    velocities_midway(const TimeStep &step) const;

    const Enclosure enclosure;
    const Ownership ownership;
    Bodies          bodies;

  private:
    /** Fetch the ghosts that contacts may need. */
    void
    meet_neighbors();

    const Parameters &parameters;
    const double      reach;
    SphereMover       mover;
    Bodies            backup;
  };
} // namespace OldroydSpheres::internal
