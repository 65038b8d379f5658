#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/contacts/contacts.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/symmetric_tensor.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A pair is listed this far before it touches: more than a step's way. */
    constexpr double foresight_in_cells = 2;

    /** Below this share of the centers' distance, ln(gap) is integrated. */
    constexpr double narrow_gap = 0.05;

    /** A pair within this factor of the minimal gap rests on it. */
    constexpr double at_minimal_gap = 1.01;

    /** Of a gap's load. It is well below the grid's error there. */
    constexpr double excess_tolerance = 0.01;

    /** What a wall feels, if the body near it feels this @p load. */
    Vector6
    reaction_to(const Vector6 &load, const Vector3 &arm)
    {
      return -join(linear_part(load),
                   angular_part(load) +
                     cross_product_3d(arm, linear_part(load)));
    }

    /** How much further a step would have closed a gap, but for the minimal
     * one. */
    double
    blocked_in(const TimeStep   &step,
               const Contact    &contact,
               const Parameters &parameters)
    {
      const double narrowest = contact.narrowest_gap(parameters);
      if (contact.gap > at_minimal_gap * narrowest ||
          parameters.roughness >= narrowest)
        return 0;
      const double earlier = std::max(contact.earlier.width, narrowest);
      return std::max(
        0.,
        narrowest - earlier * (1 + step.size * contact.earlier_opening_rate));
    }

    LubricationForce::Motion
    motion_midway(const Contact          &contact,
                  const Suspension       &suspension,
                  const PerBody<Vector6> &velocities,
                  const UndisturbedFlow  &flow)
    {
      NearPair middle = contact;
      middle.normal += contact.earlier.normal;
      middle.normal /= middle.normal.norm();
      middle.gap = (contact.gap + contact.earlier.width) / 2;

      const Vector6 q =
        ContactPoint(middle, suspension.bodies, suspension.enclosure, flow)
          .relative_motion(velocities);
      return {
        middle.normal, q, angular_part(velocities[contact.second] - q / 2)};
    }
  } // namespace


  Contacts::Contacts(const Parameters               &parameters,
                     const MethodTraits             &method,
                     const Modes                    &modes,
                     std::unique_ptr<GridResistance> grid)
    : parameters(parameters)
    , fluid{parameters, {}}
  {
    state.n_modes = modes.size();
    if (!grid || parameters.spheres.empty())
      return;

    lubrication.emplace(
      parameters.spheres, parameters.domain.cell_size, std::move(grid));
    fluid.range = lubrication->range();
    if (parameters.fluid.viscosity_law)
      fluid.viscosity_law.emplace(parameters.fluid.viscosity_law);

    // That is only stable if the grid has the gap's viscosity.
    fluid.subtracts_grid_share =
      !method.has_short_waves() && !fluid.viscosity_law;
    for (const Mode &mode : modes)
      fluid.laws.emplace_back(mode.relaxation_time,
                              method.is_semi_lagrangian ? mode.model.get() :
                                                          nullptr);
  }


  void
  Contacts::State::serialize(Archive &archive)
  {
    std::size_t n_pairs = pairs.size();
    archive(wall_force, contact_moment, has_impact, n_modes, n_pairs);
    pairs.resize(n_pairs);
    for (Contact &c : pairs)
      {
        archive(static_cast<NearPair &>(c),
                c.opening_rate,
                c.earlier_opening_rate,
                c.is_new);
        archive(c.viscous_load, c.force, c.blocked_distance);
        for (unsigned int m = 0; m < n_modes; ++m)
          archive(c.modes.at(m).load, c.modes.at(m).film);
        c.earlier = {c.normal, c.gap};
      }
  }


  void
  Contacts::serialize(Archive &archive, const Suspension &suspension)
  {
    const BodyPartition &partition = *suspension.bodies.partition;

    State all = state;
    all.pairs = Route::to_first_rank(state.pairs.size(), partition.communicator)
                  .send(state.pairs);
    std::sort(all.pairs.begin(), all.pairs.end());
    archive(all);
    if (!archive.is_loading())
      return;

    const std::vector<Contact> pairs = std::exchange(all.pairs, {});
    state                            = all;
    for (const Contact &pair : pairs)
      if (partition.owns(pair.second))
        state.pairs.push_back(pair);
    find(suspension); // Formats 1 to 3 list only lubricated pairs.
  }


  double
  Contacts::reach() const
  {
    return std::max(fluid.range,
                    least_gap(parameters) +
                      foresight_in_cells * parameters.domain.cell_size);
  }


  std::optional<double>
  Contacts::end_of_steady_shear() const
  {
    for (const FilmLaw &law : fluid.laws)
      if (law.shear && law.shear->early_end)
        return law.shear->early_end;
    return std::nullopt;
  }


  StepLimit
  Contacts::step_limit(const Bodies &spheres) const
  {
    // By how much a gap's logarithm may fall in a step.
    constexpr double automatic_fall = 0.2, most_fall = 1;

    // Below this many radii, and so below any roughness, it is enough that the
    // logarithm can still be followed.
    constexpr double tiny_gap = 2e-4;

    std::vector<double> rates;
    double              fastest = 0;
    for (const Contact &contact : state.pairs)
      if (is_lubricated(contact) && contact.opening_rate < 0 &&
          contact.gap > 2 * parameters.method.minimal_gap)
        {
          const bool is_tiny =
            contact.gap <= tiny_gap * spheres[contact.second].radius;
          rates.push_back(-contact.opening_rate *
                          (is_tiny ? CrowdMean::least_share : 1));
          fastest = std::max(fastest, -contact.opening_rate);
        }

    const CrowdMean rate(
      rates, spheres.partition->n_bodies, spheres.communicator());
    fastest = over_ranks(MPI_MAX, fastest, spheres.communicator());
    return {sentence("a gap that closes within a time of ", 1 / rate.highest),
            automatic_fall /
              std::max(rate.mean, CrowdMean::least_share * fastest),
            most_fall / rate.highest};
  }


  SphereMover::WantedGaps
  Contacts::predict_gaps(const TimeStep &step, const Bodies &spheres) const
  {
    // The error in a center is far above the narrowest gaps, and those decide
    // where a pair leaves. So integrate their logarithms separately.
    std::vector<NearPair> narrow, pressed;
    for (const Contact &contact : state.pairs)
      if (contact.force * contact.normal > 0)
        pressed.emplace_back(contact).gap =
          ContactActiveSet::landing_gap(contact, least_gap(parameters), step);
      else if (step.is_second_order && is_lubricated(contact) &&
               contact.gap < narrow_gap * contact.contact_distance(spheres))
        {
          // Past a factor of e in a step, the rate's trend means nothing.
          const double growth =
            step.size *
            step.at_middle(contact.opening_rate, contact.earlier_opening_rate);
          const double factor              = std::abs(growth) < 1 ?
                                               std::exp(growth) :
                                               1 + step.size * contact.opening_rate;
          narrow.emplace_back(contact).gap = std::max(
            factor * contact.effective_gap(parameters), least_gap(parameters));
        }
    return {narrow, pressed};
  }


  void
  Contacts::find(const Suspension &suspension)
  {
    const std::vector<NearPair> near =
      find_near_pairs(suspension.bodies, suspension.enclosure, reach());
    if (lubrication)
      lubrication->prepare(suspension.bodies, near);

    const std::vector<Contact> earlier = std::exchange(state.pairs, {});
    state.pairs.reserve(near.size());
    for (const NearPair &pair : near)
      if (const auto same =
            std::lower_bound(earlier.begin(), earlier.end(), pair);
          same != earlier.end() && !(pair < *same))
        static_cast<NearPair &>(state.pairs.emplace_back(*same)) = pair;
      else
        state.pairs.emplace_back(pair);
  }


  void
  Contacts::assemble(const TimeStep         &step,
                     const Flows            &flows,
                     const Suspension       &suspension,
                     const PerBody<Vector6> &expected,
                     RigidBodySystem        &system)
  {
    const Bodies          &spheres = suspension.bodies;
    const PerBody<Vector6> midway  = suspension.velocities_midway(step);

    points.clear();
    forces.clear();
    for (const Contact &contact : state.pairs)
      {
        const ContactPoint &point = points.emplace_back(
          contact, spheres, suspension.enclosure, flows.end);
        std::optional<LubricationForce> &force = forces.emplace_back();
        if (!is_lubricated(contact))
          continue;

        NearPair pair = contact;
        pair.gap      = contact.effective_gap(parameters);

        force.emplace(pair,
                      GapShape(pair, spheres, suspension.enclosure),
                      lubrication->law(spheres, pair),
                      pair.reduced_core(spheres),
                      flows.end.strain_at(point.place,
                                          pair.has_wall() ?
                                            std::optional(pair.normal) :
                                            std::nullopt));
        if (fluid.subtracts_grid_share)
          force->subtract_excess(
            step.at_end(contact.opening_rate, contact.earlier_opening_rate) *
            pair.gap * pair.normal);
        force->add_solvent(
          fluid.viscosity_law ?
            force->viscosity_for(fluid, point.relative_motion(expected)) :
            parameters.fluid.solvent_viscosity);
        if (!fluid.laws.empty())
          force->add_polymer(
            fluid,
            contact,
            motion_midway(contact, suspension, midway, flows.middle),
            step);

        // A film that does not count keeps its memory, for when it does.
        point.add_to(system,
                     pair.film_share * force->resistance,
                     pair.film_share * force->known);
      }
  }

  double
  Contacts::misfit(const PerBody<Vector6> &velocities) const
  {
    double sum = 0;
    for (unsigned int c = 0; c < forces.size(); ++c)
      if (const std::optional<LubricationForce> &force = forces[c])
        sum += state.pairs[c].film_share *
               force->misfit(fluid, points[c].relative_motion(velocities));
    return over_ranks(MPI_SUM, sum, velocities.communicator());
  }

  double
  Contacts::wall_force(const PerBody<Vector6> &velocities) const
  {
    const std::vector<Vector3> of_contacts =
      rough.forces(velocities, state.pairs.size());
    double sum = 0;
    for (unsigned int c = 0; c < state.pairs.size(); ++c)
      if (const Contact &contact = state.pairs[c];
          contact.has_wall() && !contact.is_immersed)
        {
          const std::optional<LubricationForce> &force = forces[c];
          const double                           of_film =
            force ? contact.film_share *
                      force->load(points[c].relative_motion(velocities))[0] :
                                              0;
          sum -= contact.normal[2] * (of_film + of_contacts[c][0]);
        }
    return over_ranks(MPI_SUM, sum, velocities.communicator());
  }


  void
  Contacts::set_motion(const PerBody<Vector6> &velocities)
  {
    state.has_impact   = on_any_rank(rough.conclude(velocities, state.pairs),
                                   velocities.communicator());
    has_changed_excess = false;
    for (unsigned int c = 0; c < state.pairs.size(); ++c)
      {
        Contact     &contact = state.pairs[c];
        const double rate    = points[c].opening_speed(velocities) /
                            contact.effective_gap(parameters);
        if (fluid.subtracts_grid_share && forces[c] &&
            forces[c]->excess_share * std::abs(rate - contact.opening_rate) >
              excess_tolerance * std::abs(rate))
          has_changed_excess = true;
        contact.earlier_opening_rate =
          std::exchange(contact.is_new, false) ? rate : contact.opening_rate;
        contact.opening_rate = rate;
      }
  }


  void
  Contacts::set_solution(const TimeStep         &step,
                         const Enclosure        &enclosure,
                         const PerBody<Vector6> &velocities,
                         PerBody<FluidLoad>     &loads)
  {
    set_motion(velocities);

    state.contact_moment               = Matrix3();
    state.wall_force                   = wall_force(velocities);
    const std::vector<Ball> &cylinders = enclosure.channel.cylinders;
    outline_loads.assign(enclosure.channel.is_duct() ? 1 : cylinders.size(),
                         Vector6());

    bool has_landed = false;
    for (unsigned int c = 0; c < state.pairs.size(); ++c)
      {
        Contact            &contact = state.pairs[c];
        const ContactPoint &point   = points[c];
        if (const std::optional<LubricationForce> &force = forces[c])
          {
            const Vector6 load =
              contact.film_share *
              force->conclude(point.relative_motion(velocities), contact);
            point.exert(load, loads);
            if (contact.is_immersed)
              {
                const unsigned int n =
                  enclosure.wall(contact.first).outline.value();
                outline_loads[n] +=
                  reaction_to(load,
                              (cylinders.empty() ? 0 : cylinders[n].radius) *
                                contact.normal);
              }
          }
        else
          {
            contact.viscous_load = Vector6();
            contact.modes        = {};
          }
        if (contact.is_immersed && enclosure.channel.is_duct())
          outline_loads[0] -= join(contact.force, {});

        // A force F between bodies with the separation r adds -r F.
        state.contact_moment -=
          Matrix3(symmetrize(outer_product(point.separation(), contact.force)));

        // Lubrication stops a pair at once that lands on the minimal gap.
        const double blocked = blocked_in(step, contact, parameters);
        contact.blocked_distance += blocked;
        has_landed =
          has_landed || (is_lubricated(contact) && blocked > contact.gap);
        contact.earlier = {contact.normal, contact.gap};
      }
    loads.add_to_owners();

    MPI_Comm communicator = velocities.communicator();

    state.has_impact =
      on_any_rank(has_landed, communicator) || state.has_impact;
    dealii::ArrayView<double> moment(&state.contact_moment[0][0], 9);
    sum_over_ranks(moment, communicator);
    sum_loads_over_ranks(outline_loads, communicator);
  }
} // namespace OldroydSpheres::internal
