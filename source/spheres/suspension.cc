#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/spheres/suspension.h>

#include <deal.II/base/array_view.h>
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

    Sphere
    with_loads_added(Sphere sphere, const Sphere &other)
    {
      sphere.force += other.force;
      sphere.torque += other.torque;
      sphere.stresslet += other.stresslet;
      return sphere;
    }
  } // namespace


  std::vector<Sphere>
  spheres_at_start(const Parameters &parameters)
  {
    std::vector<Sphere> all(parameters.spheres.size());
    for (unsigned int s = 0; s < all.size(); ++s)
      {
        static_cast<Parameters::Sphere &>(all[s]) = parameters.spheres[s];
        all[s].orientation                        = all[s].initial_orientation;
      }
    return all;
  }


  Suspension::Suspension(const Parameters               &parameters,
                         Ownership                       ownership,
                         std::unique_ptr<GridResistance> grid)
    : ownership(std::move(ownership))
    , parameters(parameters)
    , least_gap(std::max(parameters.method.minimal_gap, parameters.roughness))
    , mover(parameters.domain.size, least_gap)
  {
    if (grid)
      lubrication.emplace(
        parameters.spheres, parameters.domain.cell_size, std::move(grid));

    state.spheres = own_part_of(spheres_at_start(parameters), this->ownership);
    state.drift   = PerBody<Vector6>(state.spheres.roster);
    state.inner_fluid = PerBody<InnerFluid>(state.spheres.roster);
    for (const int s : state.spheres.owned())
      {
        state.drift[s]       = velocities_of(state.spheres[s]);
        state.inner_fluid[s] = InnerFluid::at_rest(
          state.spheres[s], parameters.fluid.inertial_density());
      }
    state.earlier_drift = state.earlier_velocities = state.drift;

    meet_neighbors();
    find_contacts();
  }


  void
  Suspension::adopt(State owned)
  {
    state = std::move(owned);
    meet_neighbors();
  }


  Handover
  Suspension::change_owners()
  {
    Handover handover(state.spheres, ownership);
    if (handover.is_needed())
      {
        handover.pass(state.spheres);
        handover.pass(state.contacts);
        handover.pass(state.earlier_velocities);
        handover.pass(state.drift);
        handover.pass(state.earlier_drift);
        handover.pass(state.inner_fluid);
        meet_neighbors();
      }
    return handover;
  }


  void
  Suspension::meet_neighbors()
  {
    const double reach = std::max(lubrication ? lubrication->range() : 0,
                                  Touching::slack * parameters.roughness);
    state.spheres = with_ghosts(state.spheres, parameters.domain.size, reach);
    for (PerBody<Vector6> *velocities :
         {&state.earlier_velocities, &state.drift, &state.earlier_drift})
      velocities->change_ghosts(state.spheres.roster);
  }


  void
  Suspension::move(const TimeStep &step)
  {
    PerBody<Vector6> displacements(state.spheres.roster);
    for (const int s : state.spheres.owned())
      displacements[s] =
        step.size * step.at_middle(state.drift[s], state.earlier_drift[s]);

    // The paper sub-cycles. A second-order path needs no help around a pair.
    const unsigned int n_sub_steps = step.is_second_order ? 1 : 10;
    mover.move(state.spheres, displacements, predict_gaps(step), n_sub_steps);
    meet_neighbors();
    find_contacts();
  }


  SphereMover::WantedGaps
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
    return {pairs, touched.pressed()};
  }


  void
  Suspension::find_contacts()
  {
    if (!lubrication)
      return;

    const std::vector<Contact> earlier = std::exchange(state.contacts, {});
    for (const NearPair &pair : find_near_pairs(
           state.spheres, parameters.domain.size, lubrication->range()))
      {
        Contact &contact                 = state.contacts.emplace_back();
        static_cast<NearPair &>(contact) = pair;

        const auto same =
          std::lower_bound(earlier.begin(), earlier.end(), pair);
        if (same != earlier.end() && !(pair < *same))
          contact.inherit(
            *same, lubrication->range(), parameters.fluid.modes.size());
      }
  }


  RigidBodySystem
  Suspension::equations(const TimeStep         &step,
                        const UndisturbedFlow  &flow,
                        const PerBody<Vector6> &external_loads)
  {
    RigidBodySystem system{{}, external_loads, {}};
    system.prescribed = decltype(system.prescribed)(state.spheres.roster);

    const BackwardDifference difference(step);
    const double             density = parameters.fluid.inertial_density();
    for (const int s : state.spheres.owned())
      {
        const Sphere &sphere = state.spheres[s];
        const Vector6 V      = velocities_of(sphere);

        const double mass =
          sphere.mass() - InnerFluid::implicit_mass(sphere, density);
        const Matrix3 I       = sphere.density * shape_of(sphere).inertia();
        const Matrix6 inertia = block_diagonal(mass * unit_matrix(), I);
        for (unsigned int i = 0; i < 6; ++i)
          {
            const bool is_held = i < 3 ? sphere.motion != Motion::free :
                                         sphere.motion == Motion::fixed;
            if (is_held || (step.size == 0 && sphere.density > 0))
              system.prescribed[s][i] = V[i];
          }
        system.blocks.push_back({s, s, difference.of_next * inertia});

        // Euler's equation has I dw/dt + w x I w, whose last term is explicit.
        const Vector3 w =
          angular_part(step.at_end(V, state.earlier_velocities[s]));
        system.right_hand_side[s] -= join({}, cross_product_3d(w, I * w));
        system.right_hand_side[s] +=
          state.inner_fluid[s].rate(step) -
          inertia * difference({}, V, state.earlier_velocities[s]);
      }
    system.prescribed.update_ghosts();

    if (lubrication)
      lubrication->prepare(state.spheres,
                           {state.contacts.begin(), state.contacts.end()});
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
  Suspension::set_drift(const PerBody<Vector6> &velocities)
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
  Suspension::set_solution(const TimeStep           &step,
                           const PerBody<Vector6>   &velocities,
                           const PerBody<FluidLoad> &loads)
  {
    set_drift(velocities);

    // A ghost's fluid load is zero, so it collects only what contacts add.
    for (const int s : state.spheres.known())
      {
        Sphere       &sphere       = state.spheres[s];
        const Vector6 acceleration = BackwardDifference(step)(
          velocities[s], velocities_of(sphere), state.earlier_velocities[s]);
        state.earlier_velocities[s] = velocities_of(sphere);
        sphere.velocity             = linear_part(velocities[s]);
        sphere.angular_velocity     = angular_part(velocities[s]);
        sphere.force                = linear_part(loads[s].force_and_torque);
        sphere.torque               = angular_part(loads[s].force_and_torque);
        sphere.stresslet            = loads[s].first_moment;

        if (const double density = parameters.fluid.inertial_density();
            density > 0 && state.spheres.roster->owns(s))
          {
            state.inner_fluid[s].add_loads(step, acceleration, density, sphere);
            state.inner_fluid[s].advance(
              step, sphere, loads[s].inner_spin, density);
          }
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

    state.spheres.add_to_owners(with_loads_added);
    for (const int s : state.spheres.owned())
      state.spheres[s].stresslet =
        deviator(symmetrize(state.spheres[s].stresslet));

    MPI_Comm communicator = ownership.communicator;
    state.wall_force      = over_ranks(MPI_SUM, state.wall_force, communicator);
    dealii::ArrayView<double> moment(&state.contact_moment[0][0], 9);
    sum_over_ranks(moment, communicator);
  }
} // namespace OldroydSpheres::internal
