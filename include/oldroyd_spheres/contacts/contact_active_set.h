#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/contacts/contact_point.h>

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
   * solution: solve, revise(), and solve again until that changes nothing.
   */
  class ContactActiveSet
  {
  public:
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

    /**
     * Free the pairs that pull and press those that close too fast, by more
     * than @p tolerance times the largest force. Whether any rank changed one.
     */
    bool
    revise(const PerBody<Vector6> &velocities, double tolerance);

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
      /** If it were active. */
      double
      force(const PerBody<Vector6> &velocities) const
      {
        return penalty * (least_speed - point->opening_speed(velocities));
      }

      unsigned int        contact;
      const ContactPoint *point;
      double              earlier_speed, least_speed;
      double              penalty;
      double              mass_over_step;
      bool                is_active;
    };

    std::vector<Constraint> constraints;

    /** Of the fluid. It sets the scale where no contact bears a real one. */
    double usual_force = 0;

    unsigned int n_revisions = 0, n_without_progress = 0;
    double       fewest_violations = std::numeric_limits<double>::infinity();
  };
} // namespace OldroydSpheres::internal
