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

    /** Those that this rank's bodies are about to make. */
    std::vector<Displacement>
    displacements_of(const Suspension &suspension, const TimeStep &step)
    {
      const PerBody<Vector6>    velocities = suspension.velocities_midway(step);
      std::vector<Displacement> all;
      for (const Ball &ball : owned_balls(suspension.bodies))
        all.push_back(
          {ball, step.size * linear_part(velocities.values[all.size()])});
      return all;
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
    while (yield_stress_of(modes) > 0 && yield_layers.size() < 2)
      yield_layers.emplace_back(layout, BlurredLayers::Places::nodes);

    if (parameters.fluid.viscosity_law)
      viscous.emplace(parameters.fluid, method, layout);
  }

  double
  State::least_viscosity() const
  {
    const double of_solvent = parameters.fluid.solvent_viscosity;
    return viscous ? std::min(of_solvent, viscous->viscosity_at_peak()) :
                     of_solvent;
  }


  std::vector<Solid>
  State::shells() const
  {
    std::vector<Solid> all = owned_solids(suspension.bodies);
    for (unsigned int n = 0; n < all.size(); ++n)
      for (const Layer &layer : coupling.sphere_points[n].layers)
        all[n].shape = all[n].shape.grown(-layer.weight * layer.depth);
    return all;
  }

  void
  State::move_bodies(const TimeStep &step)
  {
    if (viscous)
      viscous->follow(displacements_of(suspension, step));
    if (!yield_layers.empty())
      yield_layers.front().place(shells());

    suspension.move(step, contacts.predict_gaps(step, suspension.bodies));
    contacts.find(suspension);
    coupling.place(suspension.bodies);

    if (!yield_layers.empty())
      yield_layers.back().place(shells());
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
    if (viscous)
      add(viscous->z);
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
    archive(flow, health, clock.state.steering);
    if (viscous)
      archive(*viscous);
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
    if (viscous)
      viscous->roll_back();
    health.warnings = warnings_backup;
  }
} // namespace OldroydSpheres::internal
