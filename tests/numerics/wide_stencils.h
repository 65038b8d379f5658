#pragma once

// Each kernel of the high-order scheme against its plain twin, node by node.

#include <oldroyd_spheres/polymer/remap.h>


#include <deal.II/base/polynomial.h>

#include "stencils.h"

using NodeFunction = std::function<double(const NodeIndex &)>;

inline NodeIndex
moved(NodeIndex node, const int axis, const int distance)
{
  node[axis] += distance;
  return node;
}

/** Derivative @p order at @p place of the polynomial through f(first...last).
 */
template <typename Function>
double
lagrange(const Function &f,
         const int       first,
         const int       last,
         const double    place,
         const int       order = 0)
{
  std::vector<Point<1>> points;
  for (int m = first; m <= last; ++m)
    points.emplace_back(m);

  double              result = 0;
  std::vector<double> values(order + 1);
  int                 m = first;
  for (const auto &basis :
       Polynomials::generate_complete_Lagrange_basis(points))
    {
      basis.value(place, values);
      result += f(m++) * values[order];
    }
  return result;
}


inline double
zero(unsigned int, const NodeIndex &)
{
  return 0;
}

inline double
wide_gradient_error(const NodeLayout &grid, const std::array<Noise, 3> &u)
{
  const Lattice &lattice = grid.lattice;
  const auto     slope = [&](const NodeIndex &node, const int c, const int d) {
    const int  k = node[2];
    const auto f = [&](const int m) {
      return u[c](moved(node, d, m)) / lattice.h;
    };
    if (!lattice.is_interior(k))
      return d == 2 && c < 2 ?
                   lagrange(f, k == 0 ? 0 : -2, k == 0 ? 2 : 0, 0, 1) :
                   0;
    const int reach = d < 2 ? 3 : std::min({3, k, lattice.nz - k});
    return lagrange(f, -reach, reach, 0, 1);
  };

  const VectorField velocity =
    fields_of<3>(grid, [&](int c, auto &n) { return u[c](n); });
  RelativeError              error;
  alignas(64) BatchGradients gradient;
  for (const NodeBatch &batch : grid.batches)
    {
      wide_gradient(grid, batch, velocity, gradient);
      for (int i = 0; i < batch.length; ++i)
        {
          Matrix3 L;
          for (int c = 0; c < 3; ++c)
            for (int d = 0; d < 3; ++d)
              L[c][d] = slope(moved(batch.first, 0, i), c, d);
          for (int c = 0; c < 3; ++c)
            for (int d = 0; d < 3; ++d)
              error.add(gradient[c][d][i],
                        L[c][d] - (c == d ? trace(L) / 3 : 0));
        }
    }
  return error.over_all_ranks();
}


inline double
laplacian_error(const NodeLayout &grid, const Noise &u)
{
  const double        viscosity = 0.7, withheld = 0.3;
  const ScalarField   velocity = field_of(grid, u);
  std::vector<double> scratch;
  const VectorField   force = field_from(grid, [&](auto &row, auto &sum) {
    add_laplacian(grid, row, velocity, viscosity, withheld, sum[0], scratch);
  });

  const Noise   resisted(grid.lattice, [&](const NodeIndex &node) {
    const double smooth =
      lagrange([&](int m) { return u(moved(node, 0, 2 * m - 1)); }, -3, 4, 0.5);
    return viscosity * u(node) - withheld * (u(node) - smooth) / 2;
  });
  RelativeError error;
  compare(
    grid,
    force[0],
    1,
    [&](const QuadraturePoint &at) {
      return Integrand{0, at.gradient(resisted)};
    },
    error,
    QGauss<3>(2));
  return error.over_all_ranks();
}

inline double
remap_error(const NodeLayout           &grid,
            const std::vector<Noise>   &t,
            const std::array<Noise, 3> &cells)
{
  // The shifts take either sign, and pass the length of the shorter box.
  const Lattice        &lattice  = grid.lattice;
  const auto            shift_of = [](const int k) { return 5.3 * k - 15.9; };
  std::vector<RowShift> shifts;
  for (int k = 0; k <= lattice.nz; ++k)
    shifts.emplace_back(shift_of(k), lattice.nx);

  TensorFields fields = {
    fields_of<6>(grid, zero),
    fields_of<6>(grid, [&](int c, auto &n) { return t[c](n); })};
  remap(grid,
        fields_of<3>(grid, [&](int c, auto &n) { return cells[c](n); }),
        shifts,
        fields);
  const TensorField &result = fields[1];

  // The value so many cells upstream, from as many points on either side.
  const auto swept = [&](const Noise        &f,
                         const int           axis,
                         const int           half,
                         const NodeFunction &distance) {
    return Noise(lattice, [&](const NodeIndex &node) {
      const int  below = int(std::floor(-distance(node)));
      const auto value = [&](const int m) {
        NodeIndex other = moved(node, axis, below + m);
        other[2] =
          std::min(std::abs(other[2]), 2 * lattice.nz - std::abs(other[2]));
        return f(other);
      };
      return lagrange(value, 1 - half, half, -distance(node) - below);
    });
  };

  RelativeError error;
  for (const unsigned int c : {0, 5})
    {
      Noise f = t[c];
      for (const int axis : {2, 1, 0})
        f = swept(f, axis, 3, cells[axis]);
      f = swept(f, 0, 6, [&](const NodeIndex &n) { return shift_of(n[2]); });
      error.add(grid, result[c], field_of(grid, f));
    }
  return error.over_all_ranks();
}

inline void
test_wide_stencils(const NodeLayout &grid, const std::string &name)
{
  const Lattice &lattice = grid.lattice;

  const std::array<Noise, 3> u = {{{lattice, 1}, {lattice, 2}, {lattice, 3}}};
  std::vector<Noise>         tensor;
  for (int seed = 4; seed < 10; ++seed)
    tensor.emplace_back(lattice, seed);

  check_error("wide gradient against polynomials in the " + name,
              wide_gradient_error(grid, u),
              1e-12);

  check_error("Laplacian against FEValues in the " + name,
              laplacian_error(grid, u[0]),
              1e-12);
  check_error("remap against polynomials in the " + name,
              remap_error(grid, tensor, u),
              1e-12);
}
