#include <functional>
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
    constexpr unsigned int most_revisions = 1000;

    /** For the friction. Where they converge at all, far fewer do. */
    constexpr unsigned int most_newton_steps = 12;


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
    : points(&points)
    , coefficient(parameters.friction)
  {
    // A wider minimal gap keeps the surfaces from ever touching.
    const double roughness = parameters.roughness;
    if (roughness == 0 || closed * roughness < parameters.method.minimal_gap)
      return;

    PerBody<Vector6> last(spheres.partition);
    for (const int s : spheres.known())
      last[s] = spheres[s].advection_velocity;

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
        Constraint &added = constraints.emplace_back(
          Constraint{c,
                     earlier,
                     least,
                     stiffness * resistance,
                     mass * over_step,
                     contact.force != Vector3() || earlier <= least});

        // Lubrication resists sliding far less than squeezing.
        const double rho =
          6 * pi * parameters.fluid.viscosity * R + mass * over_step;
        if (coefficient > 0)
          added.friction = Friction(
            contact.normal,
            rho,
            stiffness * rho,
            contact.force,
            velocity_of(added, last),
            coefficient * std::max(0., contact.force * contact.normal));
      }
  }


  RigidBodySystem
  ContactActiveSet::added_to(RigidBodySystem system) const
  {
    for (const Constraint &constraint : constraints)
      if (constraint.is_active || constraint.friction.bound > 0)
        {
          const ContactPoint &point = point_of(constraint);
          const Vector6       n     = join(point.normal, {});
          const double penalty = constraint.is_active ? constraint.penalty : 0;
          point.add_to(system,
                       penalty * outer_product(n, n) +
                         block_diagonal(constraint.friction.resistance, {}),
                       -penalty * constraint.least_speed * n -
                         join(constraint.friction.known, {}));
        }
    return system;
  }


  bool
  ContactActiveSet::revise(const PerBody<Vector6> &velocities,
                           const double            tolerance,
                           const double            looseness)
  {
    MPI_Comm communicator = velocities.communicator();

    // The force that a pair has too much, or about that which it lacks.
    std::vector<double>   violations;
    std::array<double, 2> largest = {usual_force, 0};
    for (const Constraint &constraint : constraints)
      {
        const double force = normal_force(constraint, velocities);
        violations.push_back(constraint.is_active ? -force : force / stiffness);
        largest = {std::max(largest[0], constraint.is_active ? force : 0),
                   std::max(largest[1], violations.back())};
      }
    combine_over_ranks(largest, MPI_MAX, communicator);
    const double allowed = looseness * tolerance * largest[0],
                 worst   = largest[1];
    const bool has_friction_changed =
      coefficient > 0 &&
      revise_friction(velocities,
                      friction_tolerance * tolerance * largest[0],
                      worst > allowed);

    if (worst <= allowed && !has_friction_changed)
      return false;
    if (++progress.n_revisions > most_revisions)
      throw StepError("The forces between the rough surfaces cannot be found. "
                      "Lower Method/Tolerance or Time/Step.");
    if (worst <= allowed)
      return true;

    const auto   is_violated = [&](const double v) { return v > allowed; };
    const double count       = over_ranks(
      MPI_SUM,
      double(std::count_if(violations.begin(), violations.end(), is_violated)),
      communicator);
    progress.n_without_progress =
      count < progress.fewest_violations ? 0 : progress.n_without_progress + 1;
    progress.fewest_violations = std::min(progress.fewest_violations, count);

    for (unsigned int c = 0; c < constraints.size(); ++c)
      if (progress.n_without_progress <= patience ? is_violated(violations[c]) :
                                                    violations[c] == worst)
        constraints[c].is_active = !constraints[c].is_active;
    return true;
  }


  bool
  ContactActiveSet::revise_friction(const PerBody<Vector6> &velocities,
                                    const double            allowed,
                                    const bool              must)
  {
    const auto bound_of = [&](const Constraint &constraint) {
      return constraint.is_active ?
               coefficient *
                 std::max(0., normal_force(constraint, velocities)) :
               0;
    };
    double error = 0;
    for (const Constraint &constraint : constraints)
      error =
        std::max(error,
                 constraint.friction.violation(
                   velocity_of(constraint, velocities), bound_of(constraint)));
    error = over_ranks(MPI_MAX, error, velocities.communicator());


    if (error <= allowed && !must)
      return false;

    // The friction changes the normal forces that bound it. Where the bounds
    // then swing to and fro, their moves are halved. Where they creep on, as
    // toward a wedge that locks, the moves grow.
    constexpr double growth = 1.25, least_share = 0.05, largest_share = 2;
    progress.shortfalls.resize(constraints.size());
    double agreement = 0;
    for (unsigned int c = 0; c < constraints.size(); ++c)
      {
        const double shortfall =
          bound_of(constraints[c]) - constraints[c].friction.bound;
        agreement +=
          shortfall * std::exchange(progress.shortfalls[c], shortfall);
      }
    agreement = over_ranks(MPI_SUM, agreement, velocities.communicator());
    if (progress.n_revisions > patience)
      progress.share =
        std::clamp((agreement < 0 ? 0.5 : growth) * progress.share,
                   least_share,
                   largest_share);

    for (unsigned int c = 0; c < constraints.size(); ++c)
      std::invoke(progress.n_revisions < most_newton_steps ?
                    &Friction::revise :
                    &Friction::revise_safely,
                  constraints[c].friction,
                  velocity_of(constraints[c], velocities),
                  progress.share * progress.shortfalls[c]);
    return true;
  }

  std::vector<Vector3>
  ContactActiveSet::forces(const PerBody<Vector6> &velocities,
                           const std::size_t       n_contacts) const
  {
    std::vector<Vector3> all(n_contacts);
    for (const Constraint &constraint : constraints)
      all[constraint.contact] =
        (constraint.is_active ? normal_force(constraint, velocities) : 0) *
          point_of(constraint).normal +
        constraint.friction.force(velocity_of(constraint, velocities));
    return all;
  }

  bool
  ContactActiveSet::conclude(const PerBody<Vector6> &velocities,
                             std::vector<Contact>   &contacts) const
  {
    const std::vector<Vector3> all = forces(velocities, contacts.size());
    for (unsigned int c = 0; c < contacts.size(); ++c)
      contacts[c].force = all[c];


    bool has_impact = false;
    for (const Constraint &constraint : constraints)
      if (constraint.is_active)
        {
          const double force = normal_force(constraint, velocities);
          const double jump  = point_of(constraint).opening_speed(velocities) -
                              constraint.earlier_speed;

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
