#pragma once

// A shell's torque layer, in the interpolation and in the mean mobility.

#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/interpolation.h>
#include <oldroyd_spheres/coupling/shell.h>

#include "tools.h"

/** T^T G T from whole matrices, with T as move_torque() gives it. */
inline DenseMatrix
plain_shell_mobility(const Shell &shell, const PointMobility &mobility)
{
  const TorqueLayer   &layer  = *shell.torque_layer;
  std::vector<Vector3> points = shell.points;
  points.insert(points.end(), layer.points.begin(), layer.points.end());

  DenseMatrix T(3 * points.size(), 3 * shell.points.size());
  for (unsigned int j = 0; j < T.n(); ++j)
    {
      T(j, j)            = 1;
      auto *const forces = reinterpret_cast<Vector3 *>(&T(0, j));
      layer.move_torque(forces, forces + shell.points.size());
    }
  return transposed_product(T, product(mobility_matrix(points, mobility), T));
}

inline void
test_torque_layer(const NodeLayout &grid)
{
  const BulkMobility mobility(10, {0, 10});
  const Shell        shell(3.2, 1.5, mobility);

  const DenseMatrix plain = plain_shell_mobility(shell, std::cref(mobility));
  DenseMatrix       difference = shell_mobility({{shell}}, std::cref(mobility));
  difference.add(-1, plain);
  check_error("a shell's mobility against whole matrices",
              difference.frobenius_norm() / plain.frobenius_norm(),
              1e-12);

  // Rank 0 has the sphere.
  const Lattice            &lattice  = grid.lattice;
  const bool                is_first = own_rank(MPI_COMM_WORLD) == 0;
  const Vector3             center   = lattice.h * Vector3({0.3, -0.6, 0.2});
  std::vector<PointStencil> stencils;
  for (const auto *arms : {&shell.points, &shell.torque_layer->points})
    for (const Vector3 &arm : *arms)
      stencils.emplace_back(lattice.coordinates(center) + arm, false);
  Interpolation J(grid);
  if (is_first)
    J.reinit(stencils, {{shell.torque_layer, 0}});
  else
    J.reinit({});

  Random  random(31);
  Matrix3 L;
  for (unsigned int i = 0; i < 3; ++i)
    L[i] = random.vector();
  const Vector3     V      = random.vector();
  const PointVector linear = J.interpolate(vector_field_of(
    grid, [&](auto &n) { return V + L * lattice.position(n); }));
  RelativeError     error;
  for (unsigned int i = 0; i < linear.size(); ++i)
    error.add(linear[i],
              (V + L * (center + lattice.h * shell.points[i / 3]))[i % 3]);
  check_error("a layered shell sees any linear flow exactly",
              error.over_all_ranks(),
              1e-12);

  const Noise       noise(lattice, 32);
  const VectorField u = fields_of<3>(grid, [&](int c, auto &n) {
    return noise({n[0] + c, n[1], n[2]});
  });
  PointVector       forces(linear.size());
  for (double &force : forces)
    force = random.between(-1, 1);
  VectorField f;
  grid.initialize(f);
  J.spread(forces, f);
  const double power =
    over_ranks(MPI_SUM, forces * J.interpolate(u), MPI_COMM_WORLD);
  check_error("its spreading as the adjoint of that",
              std::abs((f[0] * u[0] + f[1] * u[1] + f[2] * u[2]) / power - 1),
              1e-12);
}
