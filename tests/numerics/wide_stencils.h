#pragma once

// Each kernel of the high-order scheme against its plain twin, node by node.

#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/discretization/symbols.h>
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
wide_divergence_error(const NodeLayout &grid, const std::vector<Noise> &tensor)
{
  const Lattice    &lattice = grid.lattice;
  const TensorField field =
    fields_of<6>(grid, [&](int c, auto &n) { return tensor[c](n); });
  const VectorField force = field_from(grid, [&](auto &row, auto &sum) {
    add_wide_divergence(grid, row, field, 0.7, sum);
  });

  const auto derivative = [&](const Noise     &entry,
                              const NodeIndex &node,
                              const int        axis,
                              const bool       is_normal) {
    const auto f = [&](const NodeIndex &at) {
      const int wall = std::clamp(at[2], 0, lattice.nz);
      return at[2] == wall ? entry(at) :
                             2 * entry({at[0], at[1], wall}) -
                               entry({at[0], at[1], 2 * wall - at[2]});
    };
    const auto averaged = [&](const int m) {
      const bool is_beside_wall = node[2] == 1 || node[2] == lattice.nz - 1;
      double     sum            = 0;
      for (int n = 0; n < 9; ++n)
        {
          const int a = n / 3 - 1, b = n % 3 - 1;
          NodeIndex at = moved(
            moved(moved(node, axis, m), (axis + 1) % 3, a), (axis + 2) % 3, b);
          if (axis < 2 && is_beside_wall)
            at[2] = node[2];
          sum += (a == 0 ? 4 : 1) * (b == 0 ? 4 : 1) * f(at) / 36;
        }
      return sum;
    };
    const auto sharpened = [&](const int m) {
      const auto along = [&](const int d) {
        return f(moved(node, axis, m + d));
      };
      return along(0) - lagrange(along, -1, 1, 0, 2) / 16;
    };
    return is_normal ? lagrange(averaged, -1, 1, 0, 1) :
                       lagrange(sharpened, -1, 1, 0, 1);
  };

  constexpr int entries[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};
  RelativeError error;
  for_each_owned(grid, [&](const NodeIndex &node, const unsigned int n) {
    for (int c = 0; c < 3 && lattice.is_interior(node[2]); ++c)
      {
        double sum = 0;
        for (int axis = 0; axis < 3; ++axis)
          sum += derivative(tensor[entries[c][axis]], node, axis, axis == c);
        error.add(force[c].local_element(n), 0.7 * lattice.h * lattice.h * sum);
      }
  });
  return error.over_all_ranks();
}

/** The symbol of wide_gradient(), divided by i. */
inline double
wide_slope(const double theta)
{
  return 1.5 * std::sin(theta) - 0.3 * std::sin(2 * theta) +
         std::sin(3 * theta) / 30;
}

/**
 * A force along a flat surface, blurred by the kernel, makes waves along its
 * normal. Over all of those and all normals, the polymer's force must do the
 * work of the solvent's elements.
 */
inline void
test_viscous_symbol()
{
  Random random(14);
  double excess = 0, per_sharpening = 0;
  for (int trial = 0; trial < 100000; ++trial)
    {
      const Vector3 k = pi * (trial % 32 + 0.5) / 32 * random.direction();
      const std::array<Symbols, 3> along = {
        {Symbols(k[0]), Symbols(k[1]), Symbols(k[2])}};

      Vector3 slope, compression;
      double  solvent = 0, blur = 1;
      for (int d = 0; d < 3; ++d)
        {
          slope[d]       = wide_slope(k[d]);
          compression[d] = std::tan(k[d] / 2);
          solvent += along[d].stiffness * along[(d + 1) % 3].mass *
                     along[(d + 2) % 3].mass;
          blur *= kernel_transform(k[d]);
        }

      // Grad-div leaves the part of the force that does not compress the cells.
      Vector3 u = cross_product_3d(k, random.direction());
      u *= blur / solvent / u.norm();
      u -= (u * compression) / compression.norm_square() * compression;

      excess -= solvent * u.norm_square();
      for (int c = 0; c < 3; ++c)
        for (int d = 0; d < 3; ++d)
          {
            const double stress = u[c] * slope[d] + u[d] * slope[c] -
                                  (c == d ? 2 * u * slope / 3 : 0);
            const double work = u[c] * std::sin(k[d]) * stress;
            excess +=
              work *
              (c == d ? along[(d + 1) % 3].mass * along[(d + 2) % 3].mass : 1);
            per_sharpening += c == d ? 0 : work * along[d].stiffness;
          }
    }
  check_error("the shear stresses' sharpening against the solvent's symbol",
              std::abs(shear_sharpening + excess / per_sharpening),
              0.002);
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
            const std::array<Noise, 3> &cells,
            const RemapOrder            order)
{
  // The shifts take either sign, and pass the length of the shorter box.
  const Lattice  &lattice      = grid.lattice;
  const auto      shift_of     = [](const int k) { return 5.3 * k - 15.9; };
  const int       shift_points = order == RemapOrder::fifth ? 12 : 24;
  const RowShifts shifts(
    grid,
    [&](auto &row) { return lattice.h * shift_of(row[2]); },
    shift_points);

  TensorFields fields = {
    fields_of<6>(grid, zero),
    fields_of<6>(grid, [&](int c, auto &n) { return t[c](n); })};
  remap(grid,
        fields_of<3>(grid, [&](int c, auto &n) { return cells[c](n); }),
        &shifts,
        order,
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
      const double place  = -distance(node) - below;
      const double upwind = lagrange(value, 1 - half, half, place);

      // The seventh order lies twice as far from the centered polynomial.
      return half == 4 ?
               2 * upwind - lagrange(value, -4 - below, 4 - below, place) :
               upwind;
    });
  };

  RelativeError error;
  for (const unsigned int c : {0, 5})
    {
      Noise f = t[c];
      for (const int axis : {2, 1, 0})
        f = swept(f, axis, order == RemapOrder::fifth ? 3 : 4, cells[axis]);
      f = swept(f, 0, shift_points / 2, [&](const NodeIndex &n) {
        return shift_of(n[2]);
      });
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

  check_error("wide divergence against polynomials in the " + name,
              wide_divergence_error(grid, tensor),
              1e-12);

  check_error("Laplacian against FEValues in the " + name,
              laplacian_error(grid, u[0]),
              1e-12);
  check_error("remap against polynomials in the " + name,
              remap_error(grid, tensor, u, RemapOrder::fifth),
              1e-12);
  check_error("remap of seventh order against polynomials in the " + name,
              remap_error(grid, tensor, u, RemapOrder::seventh),
              1e-12);
}
