#include <oldroyd_spheres/spheres/suspension.h>

#include <deal.II/base/symmetric_tensor.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    Vector6
    velocities_of(const Sphere &sphere)
    {
      return join(sphere.velocity, sphere.angular_velocity);
    }
  } // namespace


  Suspension::Suspension(const Parameters               &parameters,
                         std::unique_ptr<GridResistance> grid)
    : parameters(parameters)
    , least_gap(std::max(parameters.method.minimal_gap, parameters.roughness))
    , mover(parameters.domain.size, least_gap)
  {
    for (const Parameters::Sphere &initial : parameters.spheres)
      {
        static_cast<Parameters::Sphere &>(state.spheres.emplace_back()) =
          initial;
        state.drift.push_back(velocities_of(state.spheres.back()));
      }
    state.earlier_drift = state.earlier_velocities = state.drift;

    if (grid)
      lubrication.emplace(
        state.spheres, parameters.domain.cell_size, std::move(grid));
    find_contacts();
  }


  void
  Suspension::move(const TimeStep &step)
  {
    std::vector<Vector6> displacements(state.spheres.size());
    for (unsigned int s = 0; s < displacements.size(); ++s)
      displacements[s] =
        step.size * step.at_middle(state.drift[s], state.earlier_drift[s]);

    // The paper sub-cycles. A second-order path needs no help around a pair.
    const unsigned int n_sub_steps = step.is_second_order ? 1 : 10;
    mover.move(state.spheres, displacements, predict_gaps(step), n_sub_steps);
    find_contacts();
  }


  std::vector<NearPair>
  Suspension::predict_gaps(const TimeStep &step) const
  {
    // The error in a center is far above the narrowest gaps, and those decide
    // where a pair leaves. So integrate their logarithms separately.
    std::vector<NearPair> pairs;
    for (const Contact &contact : state.contacts)
      if (step.is_second_order &&
          contact.gap < 0.05 * contact.contact_distance(state.spheres))
        {
          const double growth =
            step.size *
            step.at_middle(contact.opening_rate, contact.earlier_opening_rate);
          if (std::abs(growth) < 1)
            pairs.emplace_back(contact).gap = std::max(
              contact.effective_gap(parameters) * std::exp(growth), least_gap);
        }

    // Pressed pairs stay in touch. They come last, and so have the last word.
    Touching touched(parameters, state.spheres, step.size);
    touched.revise(state.drift);
    for (const NearPair &pair : touched.pressed())
      pairs.push_back(pair);
    return pairs;
  }


  void
  Suspension::find_contacts()
  {
    if (!lubrication)
      return;

    const std::vector<Contact> earlier = std::move(state.contacts);
    state.contacts.clear();
    for (const NearPair &pair : find_near_pairs(
           state.spheres, parameters.domain.size, lubrication->range()))
      {
        Contact &contact                 = state.contacts.emplace_back();
        static_cast<NearPair &>(contact) = pair;

        const auto same =
          std::lower_bound(earlier.begin(), earlier.end(), pair);
        if (same != earlier.end() && !(pair < *same))
          contact.inherit(*same, lubrication->range());
      }
  }


  RigidBodySystem
  Suspension::equations(const TimeStep             &step,
                        const UndisturbedFlow      &flow,
                        const std::vector<Vector6> &external_loads)
  {
    RigidBodySystem system{{}, external_loads, {}};

    // dV/dt = (a (V_new - V) - b (V - V_earlier)) / step: the backward
    // difference of second order, or of first if r = 0.
    const double r = step.extrapolation();
    const double a = (1 + 2 * r) / (1 + r), b = r * r / (1 + r);

    for (unsigned int s = 0; s < state.spheres.size(); ++s)
      {
        const Sphere &sphere = state.spheres[s];
        const Vector6 V      = velocities_of(sphere);

        Matrix6 inertia; // Divided by the step.
        for (unsigned int i = 0; i < 6; ++i)
          {
            const bool is_held = i < 3 ? sphere.motion != Motion::free :
                                         sphere.motion == Motion::fixed;
            system.prescribed.emplace_back();
            if (is_held || (step.size == 0 && sphere.density > 0))
              system.prescribed.back() = V[i];
            if (step.size > 0)
              inertia[i][i] =
                (i < 3 ? sphere.mass() : sphere.moment_of_inertia()) /
                step.size;
          }
        system.blocks.push_back({s, s, a * inertia});
        system.right_hand_side[s] +=
          inertia * (a * V + b * (V - state.earlier_velocities[s]));
      }

    contact_forces.clear();
    for (const Contact &contact : state.contacts)
      {
        NearPair pair = contact;
        pair.gap      = contact.effective_gap(parameters);
        contact_forces
          .emplace_back(contact,
                        lubrication->law(state.spheres, pair),
                        state.spheres,
                        flow,
                        parameters.fluid,
                        step.size)
          .add_to(system);
      }
    touching = Touching(parameters, state.spheres, step.size);
    return system;
  }


  void
  Suspension::set_drift(const std::vector<Vector6> &velocities)
  {
    state.earlier_drift = std::exchange(state.drift, velocities);

    for (unsigned int c = 0; c < state.contacts.size(); ++c)
      {
        Contact     &contact = state.contacts[c];
        const double rate =
          linear_part(contact_forces[c].point.relative_motion(velocities)) *
          contact.normal / contact.effective_gap(parameters);
        contact.earlier_opening_rate =
          contact.is_new ? rate : contact.opening_rate;
        contact.opening_rate = rate;
      }
  }


  void
  Suspension::set_solution(const std::vector<Vector6>   &velocities,
                           const std::vector<FluidLoad> &loads)
  {
    set_drift(velocities);

    for (unsigned int s = 0; s < state.spheres.size(); ++s)
      {
        Sphere &sphere              = state.spheres[s];
        state.earlier_velocities[s] = velocities_of(sphere);
        sphere.velocity             = linear_part(velocities[s]);
        sphere.angular_velocity     = angular_part(velocities[s]);
        sphere.force                = linear_part(loads[s].force_and_torque);
        sphere.torque               = angular_part(loads[s].force_and_torque);
        sphere.stresslet            = loads[s].first_moment;
      }

    state.contact_moment = touching.first_moment(velocities);
    state.wall_force     = 0;
    for (unsigned int c = 0; c < state.contacts.size(); ++c)
      {
        Contact     &contact = state.contacts[c];
        const double force =
          contact_forces[c].apply(velocities, contact, state.spheres);
        if (contact.has_wall())
          state.wall_force -= contact.normal[2] * force;
      }

    for (Sphere &sphere : state.spheres)
      sphere.stresslet = deviator(symmetrize(sphere.stresslet));
  }
} // namespace OldroydSpheres::internal
