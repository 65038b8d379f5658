#pragma once

// The kernels of a viscosity that depends on the rate.

#include <oldroyd_spheres/viscosity/cell_strain.h>
#include <oldroyd_spheres/viscosity/proximal_map.h>

#include "stokes.h"

/** The force of the stress E must be the one that gave the Newtonian flow. */
inline void
test_cell_strain(const NodeLayout &grid, const std::string &name)
{
  constexpr double  grad_div = 7;
  const Vector3     size     = grid.lattice.size();
  const VectorField force = vector_field_of(grid, [&](const NodeIndex &node) {
    const Vector3 x = grid.lattice.position(node);
    const double  s =
      std::sin(40 * x[0] / size[0] + 90 * x[1] * x[2] / size[1] / size[2]);
    return Vector3({s, s * s, s * x[2] / size[2]});
  });
  const VectorField velocity =
    solve_stokes(grid, Solver::fourier, 1, force, {0, grad_div}).velocity;
  grid.exchange_ghosts(velocity);

  const CellStrain strain(grid, grad_div);
  VectorField      reaction;
  grid.initialize(reaction);
  for (const NodeBatch &cells : grid.batches)
    if (cells.first[2] < grid.lattice.nz)
      {
        CellStrain::Batch E;
        strain.evaluate(cells, velocity, 0, E);
        strain.add_force(cells, E, reaction);
      }
  for (ScalarField &component : reaction)
    {
      component.compress(VectorOperation::add);
      for (const Segment &row : grid.rows)
        component.local_element(row.offset) +=
          component.local_element(row.offset + row.length);
    }

  // They differ by a pressure, which gives no flow.
  const VectorField back =
    solve_stokes(grid, Solver::fourier, 1, reaction, {0, grad_div}).velocity;
  double error = 0, largest = 0;
  for (unsigned int c = 0; c < 3; ++c)
    for (const Segment &row : grid.rows)
      for (unsigned int n = row.offset; n < row.offset + row.length; ++n)
        {
          largest = std::max(largest, std::abs(velocity[c].local_element(n)));
          error   = std::max(
            error,
            std::abs(velocity[c].local_element(n) + back[c].local_element(n)));
        }
  check_error("The cells' strain gives the Newtonian operator, " + name,
              over_ranks(MPI_MAX, error, MPI_COMM_WORLD) /
                over_ranks(MPI_MAX, largest, MPI_COMM_WORLD),
              1e-9);
}

/** For the stress 2 + 3 sqrt(g), z = stress + r g is a quadratic equation. */
inline void
test_proximal_map()
{
  constexpr double   r = 5;
  const ViscosityLaw law(
    [](const double g) { return 2 / g + 3 / std::sqrt(g); });
  const ProximalMap map(law, r, 1);
  double            error = 0;
  for (int n = -60; n <= 60; ++n)
    {
      const double excess = std::pow(1.3, n), z = 2 + excess;
      const double root = 2 * excess / (3 + std::sqrt(9 + 4 * r * excess));
      error             = std::max(
        error, std::abs(map.share_of_rate(z) * z / (r * root * root) - 1));
    }
  check_error("The proximal map of a Herschel-Bulkley fluid", error, 1e-3);
  check("It has no rate below the yield stress",
        map.share_of_rate(0) == 0 && map.share_of_rate(1.999) == 0);
}
