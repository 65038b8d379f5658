#pragma once

#include <oldroyd_spheres/spheres/contact.h>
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
  };

  /** All spheres and their equations of motion. Every rank holds a copy. */
  class Suspension
  {
  public:
    /** All that changes from step to step. */
    struct State
    {
      std::vector<Sphere>  spheres;
      std::vector<Contact> contacts;

      /** (V, omega) a step ago, for the inertia. */
      std::vector<Vector6> earlier_velocities;

      /**
       * The (V, omega) that move the spheres, now and a step ago. They differ
       * from the spheres' own only at the start: see set_drift().
       */
      std::vector<Vector6> drift;
      std::vector<Vector6> earlier_drift;

      /** The walls' lubrication force on spheres along x: top - bottom. */
      double wall_force = 0;

      /** What rough surfaces add to the sum of the stresslets. */
      Matrix3 contact_moment;
    };

    /** Without @p grid there is no lubrication. */
    Suspension(const Parameters               &parameters,
               std::unique_ptr<GridResistance> grid);

    /** Step 1: dG/dt = V. */
    void
    move(const TimeStep &step);

    /**
     * M dV/dt = external + fluid forces at the end of the step, and likewise
     * for omega. A step of size zero leaves spheres with inertia at their
     * velocity.
     */
    RigidBodySystem
    equations(const TimeStep             &step,
              const UndisturbedFlow      &flow,
              const std::vector<Vector6> &external_loads);

    /** Adopt the solution of the last equations(). */
    void
    set_solution(const std::vector<Vector6>   &velocities,
                 const std::vector<FluidLoad> &loads);

    /**
     * Initial velocities may be far from those that the fluid imposes a moment
     * later. Adopt a solution for the coming motion alone.
     */
    void
    set_drift(const std::vector<Vector6> &velocities);

    State state;

    /** The rough contacts, which the last equations() left out. */
    Touching touching;

  private:
    void
    find_contacts();

    /** The gaps that close pairs should have after the step. */
    std::vector<NearPair>
    predict_gaps(const TimeStep &step) const;

    const Parameters          &parameters;
    const double               least_gap;
    SphereMover                mover;
    std::optional<Lubrication> lubrication;
    std::vector<ContactForce>  contact_forces;
  };
} // namespace OldroydSpheres::internal
