#pragma once

#include <oldroyd_spheres/spheres/contact.h>
#include <oldroyd_spheres/spheres/inner_fluid.h>
#include <oldroyd_spheres/spheres/lubrication.h>
#include <oldroyd_spheres/spheres/motion.h>
#include <oldroyd_spheres/spheres/touching.h>

namespace OldroydSpheres::internal
{
  /** What the flow exerts on a sphere through the grid. */
  struct FluidLoad
  {
    Vector6 force_and_torque;
    Matrix3 first_moment; ///< Of the surface traction.
    Vector3 inner_spin;   ///< Of the fluid in the sphere, if that has inertia.
  };

  /** All of them, as the input has them. */
  std::vector<Sphere>
  spheres_at_start(const Parameters &parameters);

  /**
   * The spheres and their equations of motion. A rank has the spheres that it
   * owns, their near pairs, and ghosts of their neighbors. All functions are
   * collective.
   */
  class Suspension
  {
  public:
    /** All that changes from step to step. */
    struct State
    {
      Bodies               spheres;
      std::vector<Contact> contacts;

      /** (V, omega) a step ago, for the inertia. */
      PerBody<Vector6> earlier_velocities;

      /**
       * The (V, omega) that move the spheres, now and a step ago. They differ
       * from the spheres' own only at the start: see set_drift().
       */
      PerBody<Vector6> drift;
      PerBody<Vector6> earlier_drift;

      /** The walls' lubrication force on all spheres along x: top - bottom. */
      double wall_force = 0;

      /** Of the owned spheres. It is zero if the fluid has no inertia. */
      PerBody<InnerFluid> inner_fluid;

      /** What rough surfaces add to the sum of the stresslets. */
      Matrix3 contact_moment;
    };

    /** Without @p grid there is no lubrication. */
    Suspension(const Parameters               &parameters,
               Ownership                       ownership,
               std::unique_ptr<GridResistance> grid);

    /** Take over a state of the owned spheres, and fetch their ghosts. */
    void
    adopt(State owned);

    /** Pass the spheres that have left this rank to their new owners. */
    Handover
    change_owners();

    /** Step 1: dG/dt = V. */
    void
    move(const TimeStep &step);

    /**
     * M dV/dt = external + fluid forces at the end of the step, and likewise
     * for omega. A step of size zero leaves spheres with inertia at their
     * velocity.
     */
    RigidBodySystem
    equations(const TimeStep         &step,
              const UndisturbedFlow  &flow,
              const PerBody<Vector6> &external_loads);

    /** Adopt the solution of the last equations(). */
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

    const Ownership ownership;
    State           state;

    /** The rough contacts, which the last equations() left out. */
    Touching touching;

  private:
    /** Give each part of the state the ghosts that contacts may need. */
    void
    meet_neighbors();

    void
    find_contacts();

    /** The gaps that close pairs should have after the step. */
    SphereMover::WantedGaps
    predict_gaps(const TimeStep &step) const;

    const Parameters          &parameters;
    const double               least_gap;
    SphereMover                mover;
    std::optional<Lubrication> lubrication;
    std::vector<ContactForce>  contact_forces;
  };
} // namespace OldroydSpheres::internal
