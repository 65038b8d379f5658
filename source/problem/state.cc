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

  } // namespace


  State::State(const Input &input, const Modes &modes, MPI_Comm communicator)
    : parameters(input.parameters)
    , method(parameters)
    , layout(lattice_of(parameters.domain),
             communicator,
             channel_of(parameters.domain))
    , clock(input)
    , coupling(parameters, method, layout)
    , contacts(parameters, method, modes, coupling.rule->grid_resistance())
    , suspension(parameters, ownership_by(layout.tiles), contacts.reach())
    , flow(parameters, method, layout)
  {
    contacts.find(suspension);
    if (!modes.empty())
      polymer.emplace(parameters.fluid, method, layout, modes);
  }


  Repartition
  State::change_owners()
  {
    Repartition repartition = suspension.change_owners();
    if (repartition.is_needed())
      {
        repartition.pass(contacts.state.pairs);
        coupling.place(suspension.bodies);
      }
    return repartition;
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
    for (VectorField *velocity : flow.fields())
      add(*velocity);
    return view;
  }


  void
  State::serialize(Archive &archive)
  {
    archive(clock.state, suspension);
    contacts.serialize(archive, suspension);
    coupling.serialize(archive, suspension.bodies);
    archive(flow, health);
    if (polymer && archive.is_loading())
      polymer->update();
  }


  void
  State::back_up()
  {
    clock.back_up();
    suspension.back_up();
    contacts.back_up();
    coupling.back_up();
    flow.back_up();
    if (polymer)
      polymer->back_up();
    warnings_backup = health.warnings;
  }


  void
  State::roll_back()
  {
    clock.roll_back();
    suspension.roll_back();
    contacts.roll_back();
    coupling.roll_back(suspension.bodies);
    flow.roll_back();
    if (polymer)
      polymer->roll_back();
    health.warnings = warnings_backup;
  }
} // namespace OldroydSpheres::internal
