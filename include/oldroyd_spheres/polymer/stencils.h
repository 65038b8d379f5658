#pragma once

#include <oldroyd_spheres/polymer/batch_tensors.h>

/**
 * @file
 * The polymer's finite differences. Each function works on one batch or row of
 * nodes, and reads fields with their padding and ghosts.
 */

namespace OldroydSpheres::internal
{
  /** f' = sum over m of w_m (f_m - f_-m) / h, with one, two and three terms. */
  using DifferenceWeights = std::array<std::array<double, 3>, 3>;

  /** Of second, fourth and sixth order. They go with add_divergence(). */
  inline constexpr DifferenceWeights plain_differences = {
    {{1. / 2, 0, 0}, {2. / 3, -1. / 12, 0}, {3. / 4, -3. / 20, 1. / 60}}};

  /**
   * The last two of those, for f plus a twelfth of its second difference. They
   * go with add_wide_divergence().
   */
  inline constexpr DifferenceWeights matched_differences = {
    {{1. / 2, 0, 0},
     {7. / 12, -1. / 24, 0},
     {91. / 144, -29. / 360, 7. / 720}}};

  /**
   * Centered differences, less their trace. Across the gap, they take fewer
   * terms as a wall comes within reach. On the wall it is
   * shear_at_wall(). It is exact for a parabola everywhere.
   */
  void
  wide_gradient(const NodeLayout        &layout,
                const NodeBatch         &batch,
                const VectorField       &u,
                const DifferenceWeights &weights,
                BatchGradients          &gradient);

  /**
   * The paper's: the mean of the gradients in the cells around each node. On a
   * wall, it is extrapolated from the next two nodes.
   */
  void
  nodal_gradient(const NodeLayout  &layout,
                 const NodeBatch   &batch,
                 const VectorField &u,
                 BatchGradients    &gradient);

  /**
   * The gradient on a wall as no slip and incompressibility have it: a pure
   * shear. Extrapolation leaves a false extension under a close sphere, in
   * which C grows without bound, as no flow ever carries it away.
   */
  void
  shear_at_wall(const NodeLayout  &layout,
                const NodeBatch   &batch,
                const VectorField &u,
                BatchGradients    &gradient);

  /**
   * force += factor (div tensor, v), for each node's shape function v and by
   * the trapezoidal rule.
   *
   * With the plain differences, this gives a wave k the mean viscous symbol
   * k^2 (1 - 0.100 k^2 h^2), where the solvent's elements have 0.117. So the
   * polymer's viscosity acts on a sphere as the solvent's does.
   */
  void
  add_divergence(const NodeLayout        &layout,
                 const Segment           &row,
                 const TensorField       &tensor,
                 double                   factor,
                 const VectorRow<double> &force);

  /** In add_wide_divergence(), the weights of the second differences along a
   * derivative's axis, and across it. */
  constexpr double own_axis_smoothing = -1. / 6, cross_smoothing = 0.1;

  /**
   * The same by differences of fourth order, each smoothed across its axis.
   * With the matched differences, a wave k then has the viscous symbol
   *
   *     sum over i of k_i^2 (1 - k_i^2 h^2 / 12 - sum over j != i of k_j^2 h^2
   * / 10).
   *
   * The solvent's elements have 1/6 for 1/10, and so depend on the wave's
   * direction in much the same way. The smaller weight makes up for the terms
   * of higher order, so that the polymer's viscosity acts on a sphere as the
   * solvent's does.
   *
   * Past a wall, the tensor is extrapolated linearly. The plane beside a wall
   * is smoothed only along it.
   */
  void
  add_wide_divergence(const NodeLayout        &layout,
                      const Segment           &row,
                      const TensorField       &tensor,
                      double                   factor,
                      const VectorRow<double> &force);

  /**
   * force += viscosity (grad u, grad v), with the solvent's Q1 elements. Waves
   * of under four cells along x count with so much less as @p withheld.
   */
  void
  add_laplacian(const NodeLayout    &layout,
                const Segment       &row,
                const ScalarField   &u,
                double               viscosity,
                double               withheld,
                double              *force,
                std::vector<double> &scratch);
} // namespace OldroydSpheres::internal
