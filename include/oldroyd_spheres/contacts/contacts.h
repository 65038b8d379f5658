#pragma once

#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/contacts/films.h>
#include <oldroyd_spheres/contacts/lubrication.h>
#include <oldroyd_spheres/contacts/touching.h>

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

      /** The walls' lubrication force on all spheres along x: top - bottom. */
      double wall_force = 0;

      /** What rough surfaces add to the sum of the stresslets. */
      Matrix3 contact_moment;
    };

    /** Without @p grid there is no lubrication. */
    Contacts(const Parameters               &parameters,
             const Modes                    &modes,
             std::unique_ptr<GridResistance> grid);

    /** The widest gap that matters. The bodies' ghosts must reach as far. */
    double
    reach() const;

    /** The gaps that close pairs should have after the step. */
    SphereMover::WantedGaps
    predict_gaps(const TimeStep &step, const Suspension &bodies) const;

    /** List the near pairs. Those that were near before keep their memory. */
    void
    find(const Suspension &bodies);

    /** Add lubrication at the end of the step to the bodies' equations. */
    void
    add_lubrication(const TimeStep        &step,
                    const UndisturbedFlow &flow,
                    const Suspension      &bodies,
                    RigidBodySystem       &system);

    /** Adopt a solution of those equations for the coming motion alone. */
    void
    set_opening_rates(const PerBody<Vector6> &velocities);

    /** Adopt it wholly, and add lubrication to the owned bodies' @p loads. */
    void
    set_solution(const PerBody<Vector6> &velocities, PerBody<FluidLoad> &loads);

    State state;
    Films films;

    /** The rough contacts, which add_lubrication() leaves out. */
    Touching touching;

  private:
    const Parameters          &parameters;
    std::optional<Lubrication> lubrication;
    std::vector<ContactForce>  forces;
  };
} // namespace OldroydSpheres::internal
