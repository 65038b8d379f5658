#include <oldroyd_spheres/problem/saved_state.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    Ownership
    ownership_by(const Tiles &tiles)
    {
      return {[tiles](const Vector3 &center) { return tiles.owner(center); },
              tiles.communicator};
    }

    /** All ranks' pairs, sorted. Only rank 0 gets them. */
    std::vector<Contact>
    on_first_rank(const std::vector<Contact> &pairs, MPI_Comm communicator)
    {
      std::vector<Contact> all =
        Route::to_first_rank(pairs.size(), communicator).send(pairs);
      std::sort(all.begin(), all.end());
      return all;
    }

    std::vector<Contact>
    own_pairs(const std::vector<Contact> &all, const Bodies &spheres)
    {
      std::vector<Contact> own;
      for (const Contact &pair : all)
        if (spheres.partition->owns(pair.second))
          own.push_back(pair);
      return own;
    }

    template <typename Value>
    PerBody<Value>
    own_values(const std::vector<Value> &all, const Bodies &spheres)
    {
      PerBody<Value> own(spheres.partition);
      for (const int s : spheres.owned())
        own[s] = all[s];
      return own;
    }


  } // namespace


  State::State(const Input &input, const Modes &modes, MPI_Comm communicator)
    : parameters(input.parameters)
    , layout(lattice_of(parameters.domain), communicator)
    , clock(input)
    , coupling(parameters, layout)
    , contacts(parameters, modes, coupling.rule->grid_resistance())
    , suspension(parameters, ownership_by(layout.tiles), contacts.reach())
    , flow(parameters, layout)
  {
    contacts.find(suspension);
    if (!modes.empty())
      polymer.emplace(parameters, layout, modes);
  }


  Repartition
  State::change_owners()
  {
    Repartition repartition = suspension.change_owners();
    if (repartition.is_needed())
      {
        repartition.pass(contacts.state.pairs);
        coupling.place(suspension.state.spheres);
      }
    return repartition;
  }


  std::string
  State::save()
  {
    const Suspension::State &s   = suspension.state;
    Contacts::State          all = contacts.state;
    all.pairs = on_first_rank(all.pairs, layout.communicator);
    return SavedState{clock.state,
                      s.spheres.on_first_rank(),
                      all,
                      s.earlier_velocities.on_first_rank(),
                      s.drift.on_first_rank(),
                      s.earlier_drift.on_first_rank(),
                      coupling.history(),
                      parameters.fluid.modes.size(),
                      warnings,
                      peaks,
                      step_reduction,
                      parameters.fluid.has_inertia,
                      s.inner_fluid.on_first_rank(),
                      flow.current.walls,
                      flow.earlier.walls}
      .text();
  }


  NodalFields
  State::fields()
  {
    NodalFields view;
    view.n_global_nodes = layout.lattice.n_nodes();
    for (const auto &[first, offset, length] : layout.rows)
      view.segments.push_back(
        {layout.lattice.ordinal(first), offset, std::size_t(length)});

    const auto add = [&](auto &field) {
      for (ScalarField &component : field)
        view.values.push_back(component.begin());
    };
    if (polymer)
      for (TensorField &factor : polymer->factors)
        add(factor);
    if (has_fields())
      {
        add(flow.current.field);
        add(flow.earlier.field);
      }
    return view;
  }


  void
  State::load(const Checkpoint &checkpoint, const FieldVisitor &read)
  {
    read(fields());

    SavedState saved;
    saved.spheres     = spheres_at_start(parameters);
    saved.has_inertia = parameters.fluid.has_inertia;
    saved.inner_fluid.resize(saved.spheres.size());
    saved.read(checkpoint);

    const Bodies spheres = own_part_of(saved.spheres, suspension.ownership);
    clock.state          = saved.clock;
    suspension.adopt({spheres,

                      own_values(saved.earlier_velocities, spheres),
                      own_values(saved.drift, spheres),
                      own_values(saved.earlier_drift, spheres),

                      own_values(saved.inner_fluid, spheres)});
    warnings             = saved.warnings;
    peaks                = saved.peaks;
    step_reduction       = saved.step_reduction;
    contacts.state       = saved.contacts;
    contacts.state.pairs = own_pairs(saved.contacts.pairs, spheres);
    contacts.find(suspension); // Earlier formats list only lubricated pairs.
    coupling.place(suspension.state.spheres);
    coupling.adopt(saved.multipliers);

    flow.current.walls = saved.walls;
    flow.earlier.walls = saved.earlier_walls;
    flow.current.update();
    flow.earlier.update();
    if (polymer)
      polymer->update();
  }
} // namespace OldroydSpheres::internal
