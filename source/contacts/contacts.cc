#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/contacts/contacts.h>

#include <deal.II/base/array_view.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  Contacts::Contacts(const Parameters               &parameters,
                     const Modes                    &modes,
                     std::unique_ptr<GridResistance> grid)
    : films(parameters, modes)
    , parameters(parameters)
  {
    if (grid)
      lubrication.emplace(
        parameters.spheres, parameters.domain.cell_size, std::move(grid));
  }


  double
  Contacts::reach() const
  {
    return std::max(lubrication ? lubrication->range() : 0,
                    Touching::slack * parameters.roughness);
  }


  SphereMover::WantedGaps
  Contacts::predict_gaps(const TimeStep &step, const Suspension &bodies) const
  {
    // The error in a center is far above the narrowest gaps, and those decide
    // where a pair leaves. So integrate their logarithms separately.
    const Bodies         &spheres = bodies.state.spheres;
    std::vector<NearPair> pairs;
    for (const Contact &contact : state.pairs)
      if (step.is_second_order &&
          contact.gap < 0.05 * contact.contact_distance(spheres))
        {
          const double growth =
            step.size *
            step.at_middle(contact.opening_rate, contact.earlier_opening_rate);
          if (std::abs(growth) < 1)
            pairs.emplace_back(contact).gap =
              std::max(contact.effective_gap(parameters) * std::exp(growth),
                       least_gap(parameters));
        }

    // Pressed pairs stay in touch. They come last, and so have the last word.
    Touching touched(parameters, spheres, bodies.enclosure, step.size);
    touched.revise(bodies.state.drift);
    return {pairs, touched.pressed()};
  }


  void
  Contacts::find(const Suspension &bodies)
  {
    if (!lubrication)
      return;

    const std::vector<Contact> earlier = std::exchange(state.pairs, {});
    for (const NearPair &pair : find_near_pairs(
           bodies.state.spheres, bodies.enclosure, lubrication->range()))
      {
        Contact &contact                 = state.pairs.emplace_back();
        static_cast<NearPair &>(contact) = pair;

        const auto same =
          std::lower_bound(earlier.begin(), earlier.end(), pair);
        if (same != earlier.end() && !(pair < *same))
          contact.inherit(
            *same, lubrication->range(), parameters.fluid.modes.size());
      }
  }


  void
  Contacts::add_lubrication(const TimeStep        &step,
                            const UndisturbedFlow &flow,
                            const Suspension      &bodies,
                            RigidBodySystem       &system)
  {
    const Bodies &spheres = bodies.state.spheres;
    if (lubrication)
      lubrication->prepare(spheres, {state.pairs.begin(), state.pairs.end()});
    forces.clear();
    for (const Contact &contact : state.pairs)
      {
        NearPair pair = contact;
        pair.gap      = contact.effective_gap(parameters);
        forces
          .emplace_back(contact,
                        lubrication->law(spheres, pair),
                        spheres,
                        bodies.enclosure,
                        flow,
                        parameters.fluid,
                        step.size)
          .add_to(system);
      }
    touching = Touching(parameters, spheres, bodies.enclosure, step.size);
  }


  void
  Contacts::set_opening_rates(const PerBody<Vector6> &velocities)
  {
    for (unsigned int c = 0; c < state.pairs.size(); ++c)
      {
        Contact     &contact = state.pairs[c];
        const double rate =
          linear_part(forces[c].point.relative_motion(velocities)) *
          contact.normal / contact.effective_gap(parameters);
        contact.earlier_opening_rate =
          contact.is_new ? rate : contact.opening_rate;
        contact.opening_rate = rate;
      }
  }


  void
  Contacts::set_solution(const PerBody<Vector6> &velocities,
                         PerBody<FluidLoad>     &loads)
  {
    set_opening_rates(velocities);

    state.contact_moment = touching.first_moment(velocities);
    state.wall_force     = 0;
    for (unsigned int c = 0; c < state.pairs.size(); ++c)
      {
        Contact     &contact = state.pairs[c];
        const double force   = forces[c].apply(velocities, contact, loads);
        if (contact.has_wall())
          state.wall_force -= contact.normal[2] * force;
      }
    loads.add_to_owners();

    MPI_Comm communicator = velocities.communicator();
    state.wall_force      = over_ranks(MPI_SUM, state.wall_force, communicator);
    dealii::ArrayView<double> moment(&state.contact_moment[0][0], 9);
    sum_over_ranks(moment, communicator);
  }
} // namespace OldroydSpheres::internal
