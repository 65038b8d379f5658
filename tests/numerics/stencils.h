#pragma once

// Each stencil against its weak form, assembled by the trapezoidal rule.

#include <oldroyd_spheres/polymer/stencils.h>
#include <oldroyd_spheres/polymer/wave_equation.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>

#include <deal.II/grid/grid_generator.h>

#include "tools.h"

/** Gives FE_Q(1) functions at one quadrature point of one cell. */
struct QuadraturePoint
{
  double
  value(const Noise &f) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < 8; ++i)
      sum += f(corners[i]) * fe_values.shape_value(i, q);
    return sum;
  }

  Vector3
  value(const std::array<Noise, 3> &u) const
  {
    return Vector3({value(u[0]), value(u[1]), value(u[2])});
  }

  Vector3
  gradient(const Noise &f) const
  {
    Vector3 sum;
    for (unsigned int i = 0; i < 8; ++i)
      sum += f(corners[i]) * fe_values.shape_grad(i, q);
    return sum;
  }

  const FEValues<3>              &fe_values;
  const std::array<NodeIndex, 8> &corners;
  unsigned int                    q;
};

/** The weak form (source, v) + (flux, grad v) at one point. */
struct Integrand
{
  double  source;
  Vector3 flux;
};

using WeakForm = std::function<Integrand(const QuadraturePoint &)>;

/** By the nodes' ordinals. Each rank assembles the whole box by itself. */
inline std::vector<double>
assemble(const NodeLayout    &grid,
         const WeakForm      &form,
         const Quadrature<3> &rule)
{
  const Lattice   &lattice = grid.lattice;
  const Point<3>   corner(lattice.size() / 2);
  Triangulation<3> mesh;
  GridGenerator::subdivided_hyper_rectangle(
    mesh,
    {unsigned(lattice.nx), unsigned(lattice.ny), unsigned(lattice.nz)},
    -corner,
    corner);

  std::vector<double> result(lattice.n_nodes());
  const FE_Q<3>       element(1);
  FEValues<3>         fe_values(
    element, rule, update_values | update_gradients | update_JxW_values);
  for (const auto &cell : mesh.active_cell_iterators())
    {
      fe_values.reinit(cell);
      std::array<NodeIndex, 8> corners;
      for (unsigned int i = 0; i < 8; ++i)
        corners[i] = grid.lattice.nearest_node(cell->vertex(i));

      for (const unsigned int q : fe_values.quadrature_point_indices())
        {
          const auto [source, flux] = form({fe_values, corners, q});
          for (unsigned int i = 0; i < 8; ++i)
            result[lattice.ordinal(lattice.wrap(corners[i]))] +=
              (source * fe_values.shape_value(i, q) +
               flux * fe_values.shape_grad(i, q)) *
              fe_values.JxW(q);
        }
    }

  return result;
}

/** Compare weight times a stencil's result with the form, off the walls. */
inline void
compare(const NodeLayout    &grid,
        const ScalarField   &result,
        const double         weight,
        const WeakForm      &form,
        RelativeError       &error,
        const Quadrature<3> &rule = QTrapezoid<3>())
{
  const std::vector<double> assembled = assemble(grid, form, rule);
  for_each_owned(grid, [&](const NodeIndex &node, const unsigned int n) {
    if (grid.lattice.is_interior(node[2]))
      error.add(weight * result.local_element(n),
                assembled[grid.lattice.ordinal(node)]);
  });
}

/** du_c/dx_d as a field. */
inline ScalarField
nodal_derivative(const NodeLayout  &grid,
                 const VectorField &u,
                 const unsigned int c,
                 const unsigned int d)
{
  ScalarField                result(grid.partitioner);
  alignas(64) BatchGradients gradient;
  for (const NodeBatch &batch : grid.batches)
    {
      nodal_gradient(grid, batch, u, gradient);
      std::copy_n(
        gradient[c][d].begin(), batch.length, result.begin() + batch.offset);
    }
  return result;
}

inline void
test_stencils(const NodeLayout &grid, const std::string &name)
{
  const Lattice &lattice = grid.lattice;
  const double   h = lattice.h, mass = h * h * h, step = 0.4 * h;
  const auto     verdict = [&](const char *stencil, RelativeError &error) {
    check_error(stencil + (" against FEValues in the " + name),
                std::exchange(error, {}).over_all_ranks(),
                1e-12);
  };

  const std::array<Noise, 3> u = {{{lattice, 1}, {lattice, 2}, {lattice, 3}}};
  const VectorField          velocity = vector_field_of(grid, [&](auto &n) {
    return Vector3({u[0](n), u[1](n), u[2](n)});
  });
  VectorField                result;
  grid.initialize(result);
  RelativeError error;

  for (unsigned int c = 0; c < 3; ++c)
    for (unsigned int d = 0; d < 3; ++d)
      {
        const WeakForm form = [&](const QuadraturePoint &at) {
          return Integrand{at.gradient(u[c])[d], {}};
        };
        compare(
          grid, nodal_derivative(grid, velocity, c, d), mass, form, error);
      }
  verdict("nodal gradient", error);

  for (const NodeBatch &batch : grid.batches)
    velocity_along_path(grid, batch, velocity, step, result);
  for (unsigned int c = 0; c < 3; ++c)
    {
      const WeakForm form = [&](const QuadraturePoint &at) {
        return Integrand{
          at.value(u[c]) - step / 2 * at.value(u) * at.gradient(u[c]), {}};
      };
      compare(grid, result[c], mass, form, error);
    }
  verdict("velocity along the path", error);

  const Noise xx(lattice, 4), yy(lattice, 5), zz(lattice, 6), xy(lattice, 7),
    xz(lattice, 8), yz(lattice, 9);
  const std::array<Noise, 6> entries = {xx, yy, zz, xy, xz, yz};
  const TensorField          tensor =
    fields_of<6>(grid, [&](int c, auto &n) { return entries[c](n); });
  const std::array<std::array<Noise, 3>, 3> tau = {
    {{xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}}};
  const double      modulus = 1.7;
  const VectorField force   = field_from(grid, [&](auto &row, auto &sum) {
    add_divergence(grid, row, tensor, modulus, sum);
  });
  for (unsigned int c = 0; c < 3; ++c)
    {
      const WeakForm form = [&](const QuadraturePoint &at) {
        return Integrand{0, -modulus * at.value(tau[c])};
      };
      compare(grid, force[c], 1, form, error);
    }
  verdict("weak divergence", error);

  const Noise &phi = xx, &earlier = yy;
  for (const bool is_first : {true, false})
    {
      for (const NodeBatch &batch : grid.batches)
        WaveStencil(grid, batch, velocity, step, is_first)
          .apply(tensor[0], tensor[1], result[0]);
      const WeakForm form = [&](const QuadraturePoint &at) {
        const double  change = step * at.value(u) * at.gradient(phi);
        const Vector3 flux   = -change * step * at.value(u);
        return is_first ?
                 Integrand{at.value(phi) - change, flux / 2} :
                 Integrand{2 * at.value(phi) - at.value(earlier), flux};
      };
      compare(grid, result[0], mass, form, error);
      verdict(is_first ? "first wave step" : "later wave step", error);
    }
}

/** Extrapolation to the walls is exact for a parabola. */
inline void
test_gradient_on_walls(const NodeLayout &grid)
{
  const auto z = [&](const NodeIndex &n) { return grid.lattice.height(n[2]); };
  const VectorField u = vector_field_of(grid, [&](const NodeIndex &n) {
    return Vector3({z(n) + 3 * z(n) * z(n), 0, 0});
  });

  RelativeError error;
  error.add(grid, nodal_derivative(grid, u, 0, 2), field_of(grid, [&](auto &n) {
              return 1 + 6 * z(n);
            }));
  check_error(
    "slope of a parabola up to the walls", error.over_all_ranks(), 1e-12);
}
