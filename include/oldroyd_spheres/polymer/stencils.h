#pragma once

#include <oldroyd_spheres/polymer/batch_tensors.h>

/**
 * @file
 * The polymer's finite differences. Each function works on one batch or row of
 * nodes, and reads fields with their padding and ghosts.
 */

namespace OldroydSpheres::internal
{
  /**
   * Centered differences of sixth order, less their trace. Across the gap, the
   * order falls as a wall comes within reach. On the wall it is
   * shear_at_wall(). It is exact for a parabola everywhere.
   */
  void
  wide_gradient(const NodeLayout  &layout,
                const NodeBatch   &batch,
                const VectorField &u,
                BatchGradients    &gradient);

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
   * With the wide gradient, this gives a wave k the mean viscous symbol
   * k^2 (1 - 0.100 k^2 h^2), where the solvent's elements have 0.117. So the
   * polymer's viscosity acts on a sphere as the solvent's does.
   */
  void
  add_divergence(const NodeLayout        &layout,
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
