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
   * Centered differences of sixth order, less their trace. Across the gap, they
   * take fewer terms as a wall comes within reach. On the wall it is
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
   * With wide_gradient(), this gives a wave k the mean viscous symbol
   * k^2 (1 - k^2 h^2 / 10), where the solvent's elements have 7/60.
   */
  void
  add_divergence(const NodeLayout        &layout,
                 const Segment           &row,
                 const TensorField       &tensor,
                 double                   factor,
                 const VectorRow<double> &force);

  /** In add_wide_divergence(), the weight of a shear stress's second
   * difference. */
  constexpr double shear_sharpening = 1. / 16;

  /**
   * The same, with two changes.
   *
   * The normal stresses are integrated exactly, as the pressure is. That
   * averages each across its axis, with the weights (1, 4, 1) / 6. A pressure
   * can then balance a sharp layer of them, which would otherwise turn a
   * sphere.
   *
   * Each shear stress loses a share of its second difference along the
   * derivative's axis. That share follows from the waves that a blurred surface
   * makes: on average, the polymer resists them as the solvent's elements do.
   * test_viscous_symbol() has the integral. So the polymer's viscosity acts on
   * a sphere as the solvent's does.
   *
   * Past a wall, the tensor is extrapolated linearly. The plane beside a wall
   * is averaged only along it.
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
