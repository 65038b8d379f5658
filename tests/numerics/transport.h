#pragma once

// Transport of a blob, against the value where each path began.

#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/polymer/polymer.h>

#include "stokes.h"

/** Sheared and swirling, and it carries the blob through periodic faces. */
inline Vector3
carrying_flow(const Vector3 &x)
{
  return Vector3({0.6 + 0.5 * x[2], 0.3, 0}) + 0.15 * swirl(x);
}

inline double
blob(const Vector3 &x)
{
  return std::exp(std::cos(2 * pi * (x[0] - 0.4)) +
                  std::cos(2 * pi * (x[1] - 0.45)) - 20 * x[2] * x[2]);
}

/** The errors with one and with four sub-steps in a step. */
inline std::array<double, 2>
transport_errors(const Discretization &grid)
{
  const Lattice &lattice = grid.lattice;
  const double   time    = 0.25;

  // It bounds the sum of the components' 2/3 powers, to the power 3/2.
  const double speed = 2.4;

  const ScalarField exact = field_of(grid.nodes, [&](const NodeIndex &n) {
    return blob(runge_kutta(carrying_flow, lattice.position(n), -time, 5));
  });

  Parameters::Fluid fluid;
  fluid.model           = "Oldroyd-B";
  fluid.relaxation_time = 1;
  Polymer     polymer(grid, fluid, create_model(fluid, {}));
  VectorField velocity = vector_field_of(
    grid.nodes, [&](auto &n) { return carrying_flow(lattice.position(n)); });
  swap_fields(polymer.velocity, velocity);

  const auto error_with = [&](const int n_steps) {
    // Each component has a height of its own, so that none can stand in for
    // another.
    for (unsigned int c = 0; c < 6; ++c)
      field_of(grid.nodes, [&](auto &n) {
        return (c + 1) * blob(lattice.position(n));
      }).swap(polymer.factor[c]);

    for (int n = 0; n < n_steps; ++n)
      {
        polymer.advect({n * time / n_steps, time / n_steps}, speed);
        polymer.accept();
        update_ghosts(polymer.factor);
      }

    RelativeError error;
    for_each_owned(grid.nodes, [&](const NodeIndex &, const unsigned int n) {
      for (unsigned int c = 0; c < 6; ++c)
        error.add(polymer.factor[c].local_element(n) / (c + 1),
                  exact.local_element(n));
    });
    return error.over_all_ranks();
  };

  // The Courant numbers are 0.9 and 3.6.
  return {error_with(lattice.nz * 2 / 3), error_with(lattice.nz / 6)};
}

inline void
test_transport_order(const Discretization &coarse, const Discretization &fine)
{
  const int  n = coarse.lattice.nz;
  const auto a = transport_errors(coarse), b = transport_errors(fine);
  check_second_order("transport in one sub-step", n, a[0], b[0]);
  check_second_order("transport in four sub-steps", n, a[1], b[1]);
}
