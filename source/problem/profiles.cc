#include <oldroyd_spheres/polymer/as_matrix.h>
#include <oldroyd_spheres/problem/measurements.h>
#include <oldroyd_spheres/problem/nodal_values.h>
#include <oldroyd_spheres/problem/profiles.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Integrals over the slab around a plane of nodes. A wall has half a slab.
     */
    struct Slab
    {
      double  volume = 0, of_bodies = 0, velocity = 0, shear_rate = 0;
      Matrix3 stress;
    };

    /** The derivative along an axis, to second order on the walls too. */
    Vector3
    derivative(const NodalValues &values,
               const NodeIndex   &node,
               const int          axis,
               const Lattice     &lattice)
    {
      const auto u = [&](const int offset) {
        NodeIndex other = node;
        other[axis] += offset;
        return values.velocity(other);
      };
      if (axis != 2 || lattice.is_interior(node[2]))
        return (u(1) - u(-1)) / (2 * lattice.h);
      const int in = node[2] == 0 ? 1 : -1;
      return (4 * u(in) - 3 * u(0) - u(2 * in)) / (2 * in * lattice.h);
    }

    /**
     * A viscosity law's stress lives in the cells. On a wall it needs the same
     * extrapolation as the slope, as the penalty cancels only in their sum.
     */
    Matrix3
    extra_stress_beyond_cell(const NodalValues &values,
                             const NodeIndex   &node,
                             const State       &state)
    {
      if (!state.viscous || state.layout.lattice.is_interior(node[2]))
        return {};
      NodeIndex inner = node;
      inner[2] += node[2] == 0 ? 1 : -1;
      return as_matrix(values.extra_stress(node)) -
             as_matrix(values.extra_stress(inner));
    }

    void
    add_fluid(State &state, std::vector<Slab> &slabs)
    {
      const NodalValues values(state);
      const Lattice    &lattice = state.layout.lattice;
      const double      density = state.parameters.fluid.inertial_density();
      for (const Segment &row : state.layout.rows)
        for (NodeIndex node = row.first; node[0] < row.length; ++node[0])
          {
            const double volume = std::pow(lattice.h, 3) *
                                  state.layout.region.share(node) /
                                  (lattice.is_interior(node[2]) ? 1 : 2);
            Matrix3 gradient;
            for (int axis = 0; axis < 3; ++axis)
              gradient[axis] = derivative(values, node, axis, lattice);
            const Vector3 u = values.velocity(node),
                          w = density > 0 ? state.flow.current.slip_of(
                                              u, lattice.position(node)) :
                                            Vector3();

            const Matrix3 beyond =
              extra_stress_beyond_cell(values, node, state);

            Slab &slab = slabs[node[2]];
            slab.volume += volume;
            slab.velocity += volume * u[0];
            slab.shear_rate +=
              volume *
              (gradient[2][0] + beyond[0][2] / state.flow.solvent_viscosity);
            slab.stress += volume * (state.flow.solvent_viscosity *
                                       (gradient + transpose(gradient)) +
                                     as_matrix(values.extra_stress(node)) +
                                     beyond - density * outer_product(w, w));
          }
    }

    /** Share a @p volume and a @p stress among the slabs, as the body's volume
     * is. */
    void
    spread(const Solid       &body,
           const double       volume,
           const Matrix3     &stress,
           const Lattice     &lattice,
           std::vector<Slab> &slabs)
    {
      const double half_height = body.shape.reach(Vector3({0, 0, 1}))[2];
      const auto   share_below = [&](const double z) {
        const double t =
          std::clamp((z - body.center[2]) / half_height, -1., 1.);
        return (2 + 3 * t - t * t * t) / 4;
      };
      const auto plane_at = [&](const double side) {
        return std::clamp(
          lattice.nearest_node(body.center +
                               Vector3({0, 0, side * half_height}))[2],
          0,
          lattice.nz);
      };
      for (int k = plane_at(-1); k <= plane_at(1); ++k)
        {
          const double z     = lattice.height(k),
                       share = share_below(z + lattice.h / 2) -
                               share_below(z - lattice.h / 2);
          slabs[k].of_bodies += share * volume;
          slabs[k].stress += share * stress;
        }
    }

    /** The slopes on a plain slit's walls are estimates. Mend both alike, so
     * that all slopes add up to the walls' relative speed. */
    void
    mend_wall_slopes(const State &state, std::vector<Slab> &slabs)
    {
      double excess = 0;
      for (const Slab &slab : slabs)
        excess +=
          slab.shear_rate - slab.volume * state.flow.current.walls.shear_rate;
      for (Slab *const wall : {&slabs.front(), &slabs.back()})
        wall->stress[0][2] -= state.flow.solvent_viscosity * excess / 2;
    }

    void
    add_bodies(const State &state, std::vector<Slab> &slabs)
    {
      const Bodies              &bodies   = state.suspension.bodies;
      const Lattice             &lattice  = state.layout.lattice;
      const std::vector<Matrix3> stresses = body_stresses(state);
      for (unsigned int n = 0; n < stresses.size(); ++n)
        spread(bodies.values[n],
               bodies.values[n].shape.volume(),
               stresses[n],
               lattice,
               slabs);

      // Two bodies share the stress of their contact.
      for (const Contact &contact : state.contacts.state.pairs)
        if (contact.force != Vector3())
          {
            const Matrix3 moment(symmetrize(outer_product(
              contact.separation(bodies, state.suspension.enclosure.box),
              contact.force)));
            for (const int s :
                 {contact.has_wall() ? contact.second : contact.first,
                  contact.second})
              spread(bodies[s], 0, -moment / 2, lattice, slabs);
          }
    }
  } // namespace

  std::vector<ProfileRow>
  measure_profiles(State &state)
  {
    const Lattice    &lattice = state.layout.lattice;
    std::vector<Slab> slabs(lattice.nz + 1);
    add_fluid(state, slabs);
    add_bodies(state, slabs);
    dealii::ArrayView<double> entries(
      &slabs[0].volume, slabs.size() * sizeof(Slab) / sizeof(double));
    sum_over_ranks(entries, state.layout.communicator);
    if (!state.layout.region.channel.has_immersed_walls())
      mend_wall_slopes(state, slabs);

    std::vector<ProfileRow> rows;
    for (int k = 0; k <= lattice.nz; ++k)
      if (const Slab &slab = slabs[k]; slab.volume > 0)
        {
          const Matrix3 stress = slab.stress / slab.volume;
          rows.push_back({lattice.height(k),
                          slab.of_bodies / slab.volume,
                          slab.velocity / slab.volume,
                          stress[0][2],
                          stress[0][0] - stress[2][2],
                          stress[2][2] - stress[1][1]});
        }
    return rows;
  }
} // namespace OldroydSpheres::internal
