#pragma once

// The fluid's acceleration, against differences of a known flow.

#include <oldroyd_spheres/discretization/row_shift.h>
#include <oldroyd_spheres/flow/inertia.h>

#include "stokes.h"

/** A swirl that pulses and travels, between fast walls that accelerate. */
inline void
test_acceleration(const NodeLayout &coarse, const NodeLayout &fine)
{
  const auto walls_at = [](const double t) {
    return UndisturbedFlow{1 + t * t, 0, 1, 1, 5 + std::sin(t)};
  };
  const auto disturbance = [](const Vector3 &x, const double t) {
    return (1 + t) * swirl(x - Vector3({5.3 * t, 0.2 * t, 0})) +
           Vector3({t * (0.25 - x[2] * x[2]), 0, 0});
  };
  const auto u = [&](const Vector3 &x, const double t) {
    return disturbance(x, t) + Vector3({walls_at(t).couette(x[2]), 0, 0});
  };
  const auto acceleration = [&](const Vector3 &x, const double t) {
    const double e = 1e-5;
    return (u(x + e * u(x, t), t + e) - u(x - e * u(x, t), t - e)) / (2 * e);
  };

  const auto error_on = [&](const NodeLayout &grid) {
    const Lattice &lattice = grid.lattice;
    const TimeStep step{0.4, lattice.h / 4, lattice.h / 5};
    const auto     velocity_at = [&](const double t) {
      Disturbance result(grid);
      result.field = vector_field_of(
        grid, [&](auto &n) { return disturbance(lattice.position(n), t); });
      result.walls = walls_at(t);
      result.update();
      return result;
    };

    Inertia inertia(grid, RowShift::most_points);
    inertia.begin_step(step,
                       walls_at(step.end()),
                       velocity_at(step.start),
                       velocity_at(step.start - step.previous_size));
    const VectorField force = field_from(
      grid, [&](auto &row, auto &sum) { inertia.add_force(row, 1, sum); });

    RelativeError error;
    for_each_owned(grid, [&](const NodeIndex &node, const unsigned int n) {
      const Vector3 x = lattice.position(node);
      const Vector3 implicit =
        BackwardDifference(step).of_next * disturbance(x, step.end());
      for (unsigned int c = 0; c < 3 && lattice.is_interior(node[2]); ++c)
        error.add(implicit[c] - force[c].local_element(n),
                  acceleration(x, step.end())[c]);
    });
    return error.over_all_ranks();
  };

  // The convection is of fourth order in space, which raises the whole.
  const double error = error_on(fine);
  const double order = measured_order(
    "the fluid's acceleration", coarse.lattice.nz, error_on(coarse), error);
  check("the fluid's acceleration is of second order at least, and within 0.1%",
        order > 1.8 && error < 1e-3);
}
