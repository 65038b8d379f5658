#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/contacts/contact_active_set.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The penalty, over the resistance that the pair meets without it. */
    constexpr double stiffness = 1e4;

    /** Within this factor of the roughness, the rest of a gap is round-off. */
    constexpr double closed = 1.001;

    /**
     * Revising all pairs at once may cycle. After so many tries without fewer
     * violations, only the worst is revised (Judice and Pires's pivoting).
     */
    constexpr unsigned int patience       = 3;
    constexpr unsigned int most_revisions = 200;

    /**
     * Backward differences would hand on a third of an impact, as a rebound. It
     * is safe to ignore one in which inertia has under this share of the force.
     */
    constexpr double inertial_share = 0.25;

    double
    room_of(const double gap, const double roughness)
    {
      return gap < closed * roughness ? 0 : gap - roughness;
    }

    /** Of the heavier body, with the fluid that it carries along. */
    double
    mass_of(const NearPair &pair, const Bodies &spheres, const double density)
    {
      double mass = 0;
      for (const int s : {pair.first, pair.second})
        if (s >= 0)
          mass = std::max(
            mass, spheres[s].mass() + density * spheres[s].shape.volume());
      return mass;
    }
  } // namespace


  ContactActiveSet::ContactActiveSet(const Parameters           &parameters,
                                     const Bodies               &spheres,
                                     const std::vector<Contact> &contacts,
                                     const std::vector<ContactPoint> &points,
                                     const TimeStep                  &step)
  {
    // A wider minimal gap keeps the surfaces from ever touching.
    const double roughness = parameters.roughness;
    if (roughness == 0 || closed * roughness < parameters.method.minimal_gap)
      return;

    for (unsigned int c = 0; c < contacts.size(); ++c)
      {
        const Contact &contact = contacts[c];
        const double   room    = room_of(contact.gap, roughness);
        const double   mass =
          mass_of(contact, spheres, parameters.fluid.inertial_density());

        // In no time, no gap closes and no force stops a mass.
        if (step.size == 0 && (room > 0 || mass_of(contact, spheres, 0) > 0))
          continue;
        const double over_step = step.size > 0 ? 1 / step.size : 0;

        // A step like this one will move the pair at s, or at second order by
        // Adams and Bashforth's (3 s - earlier s) / 2. That would let s only
        // die away, so a pair that has touched for a whole step stands.
        const double earlier = contact.opening_rate * contact.earlier.width;
        const double landing = -room * over_step;
        const double least =
          std::min(0.,
                   step.is_second_order &&
                       room_of(contact.earlier.width, roughness) > 0 ?
                     (2 * landing + earlier) / 3 :
                     landing);

        const double R = contact.reduced_core(spheres);
        const double resistance =
          6 * pi * parameters.fluid.viscosity * R * (1 + R / roughness) +
          mass * over_step;
        usual_force =
          std::max(usual_force,
                   6 * pi * parameters.fluid.viscosity * R * R *
                     angular_part(spheres[contact.second].velocity).norm());
        constraints.push_back({c,
                               &points[c],
                               earlier,
                               least,
                               stiffness * resistance,
                               mass * over_step,
                               contact.force != Vector3() || earlier <= least});
      }
  }


  RigidBodySystem
  ContactActiveSet::added_to(RigidBodySystem system) const
  {
    for (const Constraint &constraint : constraints)
      if (constraint.is_active)
        {
          const Vector6 n = join(constraint.point->normal, {});
          constraint.point->add_to(system,
                                   constraint.penalty * outer_product(n, n),
                                   -constraint.penalty *
                                     constraint.least_speed * n);
        }
    return system;
  }


  bool
  ContactActiveSet::revise(const PerBody<Vector6> &velocities,
                           const double            tolerance)
  {
    MPI_Comm communicator = velocities.communicator();

    // The force that a pair has too much, or about that which it lacks.
    std::vector<double>   violations;
    std::array<double, 2> largest = {usual_force, 0};
    for (const Constraint &constraint : constraints)
      {
        const double force = constraint.force(velocities);
        violations.push_back(constraint.is_active ? -force : force / stiffness);
        largest = {std::max(largest[0], constraint.is_active ? force : 0),
                   std::max(largest[1], violations.back())};
      }
    combine_over_ranks(largest, MPI_MAX, communicator);
    const double allowed = tolerance * largest[0], worst = largest[1];
    if (worst <= allowed)
      return false;
    if (++n_revisions > most_revisions)
      throw StepError("The forces between the rough surfaces cannot be found. "
                      "Lower Method/Tolerance or Time/Step.");

    const auto   is_violated = [&](const double v) { return v > allowed; };
    const double count       = over_ranks(
      MPI_SUM,
      double(std::count_if(violations.begin(), violations.end(), is_violated)),
      communicator);
    n_without_progress = count < fewest_violations ? 0 : n_without_progress + 1;
    fewest_violations  = std::min(fewest_violations, count);

    for (unsigned int c = 0; c < constraints.size(); ++c)
      if (n_without_progress <= patience ? is_violated(violations[c]) :
                                           violations[c] == worst)
        constraints[c].is_active = !constraints[c].is_active;
    return true;
  }


  bool
  ContactActiveSet::conclude(const PerBody<Vector6> &velocities,
                             std::vector<Contact>   &contacts) const
  {
    for (Contact &contact : contacts)
      contact.force = Vector3();

    bool has_impact = false;
    for (const Constraint &constraint : constraints)
      if (constraint.is_active)
        {
          const double force = constraint.force(velocities);
          const double jump  = constraint.point->opening_speed(velocities) -
                              constraint.earlier_speed;
          contacts[constraint.contact].force = force * constraint.point->normal;
          has_impact =
            has_impact || (force > 0 && constraint.mass_over_step * jump >
                                          inertial_share * force);
        }
    return has_impact;
  }


  double
  ContactActiveSet::landing_gap(const Contact  &contact,
                                const double    roughness,
                                const TimeStep &step)
  {
    // The constraint expected a step as long as the last.
    const double left =
      step.size < step.previous_size ? 1 - step.size / step.previous_size : 0;
    return roughness + left * room_of(contact.gap, roughness);
  }
} // namespace OldroydSpheres::internal
