#pragma once

#include <oldroyd_spheres/base/step_limit.h>
#include <oldroyd_spheres/contacts/contact_active_set.h>
#include <oldroyd_spheres/contacts/lubrication.h>
#include <oldroyd_spheres/contacts/lubrication_force.h>
#include <oldroyd_spheres/parameters/method_traits.h>
#include <oldroyd_spheres/polymer/modes.h>
#include <oldroyd_spheres/spheres/suspension.h>

namespace OldroydSpheres::internal
{
  /**
   * All that happens in narrow gaps, with one Contact for each near pair. A
   * rank has the pairs whose second body it owns. All functions are collective.
   */
  class Contacts
  {
  public:
    /** All that changes from step to step. */
    struct State
    {
      std::vector<Contact> pairs;

      /** The walls' lubrication and friction along x: top - bottom. */
      double wall_force = 0;

      /** What rough surfaces add to the sum of the stresslets. */
      Matrix3 contact_moment;

      /** Whether rough surfaces made velocities jump in the last step. */
      bool has_impact = false;

      std::size_t n_modes = 0;

      void
      serialize(Archive &archive);
    };

    /** The undisturbed flow in the middle of a step, and at its end. */
    struct Flows
    {
      UndisturbedFlow middle, end;
    };

    /** Without @p grid there is no lubrication. */
    Contacts(const Parameters               &parameters,
             const MethodTraits             &method,
             const Modes                    &modes,
             std::unique_ptr<GridResistance> grid);

    /** The @p suspension comes first. */
    void
    serialize(Archive &archive, const Suspension &suspension);

    void
    back_up()
    {
      backup = state;
    }

    void
    roll_back()
    {
      state = backup;
    }

    /** The widest gap that matters. The bodies' ghosts must reach as far. */
    double
    reach() const;

    bool
    is_lubricated(const NearPair &pair) const
    {
      return lubrication && pair.gap < lubrication->range();
    }

    /** See ViscometricFunctions::early_end, of any mode. Not collective. */
    std::optional<double>
    end_of_steady_shear() const;

    /** That of the lubricated gaps that are closing. */
    StepLimit
    step_limit(const Bodies &spheres) const;

    /** The gaps that close pairs should have after the step. */
    SphereMover::WantedGaps
    predict_gaps(const TimeStep &step, const Bodies &spheres) const;

    /** List the near pairs. Those that were near before keep their memory. */
    void
    find(const Suspension &suspension);

    /** Add lubrication at the end of the step to the bodies' equations. A
     * viscosity that depends on the rate is taken at the @p expected
     * velocities. */
    void
    assemble(const TimeStep         &step,
             const Flows            &flows,
             const Suspension       &suspension,
             const PerBody<Vector6> &expected,
             RigidBodySystem        &system);

    /** Set up the `rough` contacts, once in a solve and after assemble(). */
    void
    begin_active_set(const TimeStep &step, const Bodies &spheres)
    {
      rough = ContactActiveSet(parameters, spheres, state.pairs, points, step);
    }

    /** The sum of LubricationForce::misfit(), for a solution. */
    double
    misfit(const PerBody<Vector6> &velocities) const;

    /** State::wall_force, for a solution. */
    double
    wall_force(const PerBody<Vector6> &velocities) const;

    /** Adopt a solution of those equations for the coming motion alone. */
    void
    set_motion(const PerBody<Vector6> &velocities);

    /** Adopt it wholly, and add lubrication to the owned bodies' @p loads. */
    void
    set_solution(const TimeStep         &step,
                 const Enclosure        &enclosure,
                 const PerBody<Vector6> &velocities,
                 PerBody<FluidLoad>     &loads);

    State            state;
    ContactActiveSet rough;

    /**
     * The lubrication on each of the Channel's outlines in the last solve, and
     * the contacts on a duct's. A cylinder's torque is about its axis.
     */
    std::vector<Vector6> outline_loads;

    /**
     * Whether the last solve missed the speed that
     * LubricationForce::subtract_excess() expected, by enough to matter. It is
     * for this rank alone.
     */
    bool has_changed_excess = false;

  private:
    State                      backup;
    const Parameters          &parameters;
    std::optional<Lubrication> lubrication;
    LubricationForce::Fluid    fluid;

    /** For each pair, as assemble() left them. */
    std::vector<ContactPoint>                    points;
    std::vector<std::optional<LubricationForce>> forces;
  };
} // namespace OldroydSpheres::internal
