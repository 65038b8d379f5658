#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/contacts/contact_point.h>
#include <oldroyd_spheres/contacts/friction.h>

namespace OldroydSpheres::internal
{
  /**
   * Rough contact, as a constraint on the velocities at the end of a step: the
   * next step must not take a gap below the roughness. With s the speed at
   * which a gap opens and F the normal force, that is
   *
   *     s >= least speed,   F >= 0,   F (s - least speed) = 0.
   *
   * The least speed is never positive, so the force does no positive work. A
   * penalty enforces the active constraints. Which those are depends on the
   * solution: solve, revise(), and solve again until that changes nothing. The
   * same loop finds the Friction.
   */
  class ContactActiveSet
  {
  public:
    /** Over the tolerance. The friction converges only linearly, and no
     * coefficient is known to 1%. */
    static constexpr double friction_tolerance = 100;

    ContactActiveSet() = default;

    /** There is a point for each contact. Both lists must outlive this. */
    ContactActiveSet(const Parameters                &parameters,
                     const Bodies                    &spheres,
                     const std::vector<Contact>      &contacts,
                     const std::vector<ContactPoint> &points,
                     const TimeStep                  &step);

    /** @p system with the active constraints. */
    RigidBodySystem
    added_to(RigidBodySystem system) const;

    /** Keep the constraints as they are, as the guess for changed equations. */
    void
    restart()
    {
      progress = {};
    }

    /**
     * Free the pairs that pull and press those that close too fast, by more
     * than @p tolerance times the largest force. Whether any rank changed one.
     * See FlowProblem for the @p looseness.
     */
    bool
    revise(const PerBody<Vector6> &velocities,
           double                  tolerance,
           double                  looseness = 1);

    /** On the second body of each of so many contacts. */
    std::vector<Vector3>
    forces(const PerBody<Vector6> &velocities, std::size_t n_contacts) const;

    /**
     * Give the contacts their forces. Returns whether one of this rank's has
     * stopped a body's momentum, so that velocities have jumped.
     */
    bool
    conclude(const PerBody<Vector6> &velocities,
             std::vector<Contact>   &contacts) const;

    /** The gap that a pressed pair is to have after the next step. */
    static double
    landing_gap(const Contact &contact, double roughness, const TimeStep &step);

  private:
    struct Constraint
    {
      unsigned int contact;
      double       earlier_speed, least_speed;
      double       penalty;
      double       mass_over_step;
      bool         is_active;
      Friction     friction = {};
    };

    /** The second body's at the point of contact, less the first's. */
    Vector3
    velocity_of(const Constraint       &constraint,
                const PerBody<Vector6> &velocities) const
    {
      return linear_part(point_of(constraint).relative_motion(velocities));
    }

    /** If it were active. */
    double
    normal_force(const Constraint       &constraint,
                 const PerBody<Vector6> &velocities) const
    {
      return constraint.penalty *
             (constraint.least_speed -
              point_of(constraint).opening_speed(velocities));
    }

    const ContactPoint &
    point_of(const Constraint &constraint) const
    {
      return (*points)[constraint.contact];
    }

    /** Revise the friction if it is off by more than @p allowed anywhere, or if
     * it @p must be. Whether it was. */
    bool
    revise_friction(const PerBody<Vector6> &velocities,
                    double                  allowed,
                    bool                    must);

    const std::vector<ContactPoint> *points      = nullptr;
    double                           coefficient = 0; ///< Coulomb's.


    std::vector<Constraint> constraints;

    /** Of the fluid. It sets the scale where no contact bears a real one. */
    double usual_force = 0;

    struct Progress
    {
      unsigned int n_revisions = 0, n_without_progress = 0;
      double       fewest_violations = std::numeric_limits<double>::infinity();

      /** What each bound on the friction lacked at the last revision, and the
       * share of it that was added. */
      std::vector<double> shortfalls;
      double              share = 1;
    };
    Progress progress;
  };
} // namespace OldroydSpheres::internal
