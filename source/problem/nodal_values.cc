#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/models/saramito.h>
#include <oldroyd_spheres/problem/nodal_values.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Over the fluid's usual one. It is shown in place of an infinite
     * viscosity. */
    constexpr double highest_viscosity = 1e6;
  } // namespace

  NodalValues::NodalValues(State &state)
    : arrays{std::max<unsigned int>(state.parameters.fluid.modes.size(), 1),
             state.layout.region.channel.has_immersed_walls(),
             state.viscous || state.parameters.fluid.model == "Saramito"}
    , state(state)
    , flow(state.clock.flow_at(state.clock.state.time))
  {
    const NodeLayout &layout = state.layout;
    if (state.polymer)
      for (TensorField &factor : state.polymer->factors)
        layout.update_ghosts(factor);
    if (!state.viscous)
      return;

    layout.initialize(cells);
    for (const Segment &row : layout.rows)
      for (unsigned int n = row.offset; n < row.offset + row.length; ++n)
        {
          const Symmetric extra    = state.viscous->extra_stress(n);
          const double    fluidity = state.viscous->fluidity(n);
          const bool      has_yielded =
            fluidity > 0 || state.viscous->law.yield_stress == 0;
          const std::array values = {extra.xx,
                                     extra.yy,
                                     extra.zz,
                                     extra.xz,
                                     fluidity,
                                     has_yielded ? 1. : 0.};
          for (unsigned int c = 0; c < cells.size(); ++c)
            cells[c].local_element(n) = values[c];
        }
    layout.update_ghosts(cells);
  }

  double
  NodalValues::around(const NodeIndex &node, const unsigned int component) const
  {
    const int top = state.layout.lattice.nz - 1;
    double    sum = 0;
    for (int n = 0; n < 8; ++n)
      sum += cells[component].local_element(
        state.layout.index(
          node, -(n / 2 % 2), std::clamp(node[2] - n / 4, 0, top) - node[2]) -
        n % 2);
    return sum / 8;
  }

  Vector3
  NodalValues::velocity(const NodeIndex &node) const
  {
    const auto u =
      values_of(state.flow.current.field, state.layout.index(node));
    return Vector3({*u[0] + flow.couette(state.layout.lattice.height(node[2])),
                    *u[1],
                    *u[2]});
  }

  Symmetric
  NodalValues::extra_stress(const NodeIndex &node) const
  {
    if (state.viscous)
      return {around(node, 0),
              around(node, 1),
              around(node, 2),
              0,
              around(node, 3),
              0};
    NodeValues values;
    add_polymer(state.layout.index(node), values);
    return values.polymer_stress;
  }

  void
  NodalValues::add_polymer(const unsigned int node, NodeValues &values) const
  {
    values.conformations[0] = identity;
    if (!state.polymer)
      return;
    values.viscosity = state.parameters.fluid.solvent_viscosity;
    for (unsigned int m = 0; m < state.polymer->modes.size(); ++m)
      {
        const Mode &mode = state.polymer->modes[m];
        values.conformations[m] =
          conformation_of(tensor_at(state.polymer->factors[m], node));
        const Symmetric stress = mode.stress_of(values.conformations[m]);
        values.polymer_stress  = values.polymer_stress + stress;

        const double share = Saramito::yielded_share(stress, mode.yield_stress);
        values.viscosity +=
          mode.viscosity / std::max(share, 1 / highest_viscosity);
        values.yielded = std::max(values.yielded, share > 0 ? 1. : 0.);
      }
  }

  NodeValues
  NodalValues::operator()(const NodeIndex &node) const
  {
    const NodeLayout &layout = state.layout;
    NodeValues        values;
    values.fluid_fraction = layout.region.share(node);
    if (values.fluid_fraction == 0)
      {
        // The solid shows the walls' velocity, and not that of its fictitious
        // fluid.
        values.velocity[0] =
          layout.region.channel.is_duct() ? flow.mean_velocity : 0;
        values.conformations.fill(identity);
        return values;
      }

    values.velocity = velocity(node);
    add_polymer(layout.index(node), values);

    // A fluid that starts at rest has had no solve.
    if (const ScalarField &pressure = state.flow.pressure[0];
        pressure.size() > 0)
      values.pressure = pressure.local_element(layout.index(node));
    if (state.viscous)
      {
        values.pressure -= trace(extra_stress(node)) / 3;
        values.viscosity =
          1 /
          std::max(around(node, 4),
                   1 / (highest_viscosity * state.parameters.fluid.viscosity));
        values.yielded = around(node, 5);
      }
    return values;
  }
} // namespace OldroydSpheres::internal
