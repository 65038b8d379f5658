#pragma once

// Transport of a blob, against the value where each path began.

#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/polymer/semi_lagrangian.h>

#include "stokes.h"
#include "wide_stencils.h"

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

constexpr double carrying_time = 0.25;

/** Each component has a height of its own, so none can stand in for another. */
inline auto
blobs(const Lattice &lattice)
{
  return [lattice](const unsigned int c, const NodeIndex &node) {
    return (c + 1) * blob(lattice.position(node));
  };
}

inline double
error_of_carried(const NodeLayout  &grid,
                 const TensorField &field,
                 const ScalarField &exact)
{
  RelativeError error;
  for_each_owned(grid, [&](const NodeIndex &, const unsigned int n) {
    for (unsigned int c = 0; c < 6; ++c)
      error.add(field[c].local_element(n) / (c + 1), exact.local_element(n));
  });
  return error.over_all_ranks();
}

inline TensorField
carried_as_published(const NodeLayout   &grid,
                     const CarryingFlow &flow,
                     const int           n_steps)
{
  Parameters::Fluid fluid;
  fluid.model        = "Oldroyd-B";
  fluid.modes        = {{1, 1}};
  const Modes modes  = create_modes(fluid, {});
  const auto  scheme = make_published_scheme(grid, fluid, modes);

  TensorFields fields = {fields_of<6>(grid, blobs(grid.lattice))};
  for (int n = 0; n < n_steps; ++n)
    scheme->advect({0, carrying_time / n_steps}, flow, {0}, fields);
  return fields[0];
}

inline TensorField
carried_along_paths(const NodeLayout   &grid,
                    const CarryingFlow &flow,
                    const int           n_steps)
{

  const double   size = carrying_time / n_steps;
  SemiLagrangian paths(grid, MethodTraits(Parameters()));
  paths.extrapolate({0, size, size}, flow, 0, 0);

  alignas(64) BatchGradients gradient;
  for (const NodeBatch &batch : grid.batches)
    {
      wide_gradient(grid, batch, *paths.start, gradient);
      for (double &entry : gradient[0][2])
        entry += flow.walls.shear_rate;
      paths.trace(batch, gradient);
    }

  TensorFields fields = {fields_of<6>(grid, blobs(grid.lattice))};
  for (int n = 0; n < n_steps; ++n)
    paths.advect(fields);
  return fields[0];
}

/** The errors of both schemes, each at Courant numbers of 0.9 and more. */
inline std::array<double, 4>
transport_errors(const NodeLayout &grid)
{
  const Lattice    &lattice = grid.lattice;
  const ScalarField exact   = field_of(grid, [&](const NodeIndex &n) {
    return blob(
      runge_kutta(carrying_flow, lattice.position(n), -carrying_time, 5));
  });

  const UndisturbedFlow walls{0.5, 0, 1, 1, 0.6};
  const VectorField     rest = vector_field_of(grid, [&](auto &n) {
    const Vector3 x = lattice.position(n);
    return carrying_flow(x) - Vector3({walls.couette(x[2]), 0, 0});
  });
  const RowValues       means(grid);

  // The speed bounds the sum of the components' 2/3 powers, to the power 3/2.
  const CarryingFlow flow{rest, rest, means, walls, walls, 0, 2.4};
  const auto         error = [&](const auto &carried, const int n_steps) {
    return error_of_carried(grid, carried(grid, flow, n_steps), exact);
  };
  return {error(carried_as_published, lattice.nz * 2 / 3),
          error(carried_as_published, lattice.nz / 6),
          error(carried_along_paths, lattice.nz * 2 / 3),
          error(carried_along_paths, lattice.nz / 24)};
}

inline void
test_transport_order(const NodeLayout &coarse, const NodeLayout &fine)
{
  const int  n = coarse.lattice.nz;
  const auto a = transport_errors(coarse), b = transport_errors(fine);
  check_second_order("transport in one sub-step", n, a[0], b[0]);
  check_second_order("transport in four sub-steps", n, a[1], b[1]);
  // With short steps the remap's error, of fifth order, still has a share.
  check("transport along paths: at least of second order",
        measured_order("transport along paths", n, a[2], b[2]) > 1.8);
  check_second_order("transport along paths, in sub-steps", n, a[3], b[3]);
  check("paths err by under a tenth of the wave-like equation",
        a[2] < a[0] / 10);
}
