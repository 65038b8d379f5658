#pragma once

#include <oldroyd_spheres/discretization/whole_rows.h>
#include <oldroyd_spheres/polymer/batch_tensors.h>

/**
 * @file
 * The differences of the high-order scheme. Each function works on one run or
 * row of WholeRows, and reads fields with their padding and ghosts.
 */

namespace OldroydSpheres::internal
{
  /**
   * Centered differences of sixth order, less their trace. Across the gap, the
   * order falls as a wall comes within reach. On the wall the gradient is a
   * pure shear, as in shear_at_wall(). It is exact for a parabola everywhere.
   */
  void
  wide_gradient(const WholeRows   &layout,
                const Segment     &run,
                const VectorField &u,
                BatchGradients    &gradient);

  /**
   * force = factor (div tensor, v), as in weak_divergence().
   *
   * With the wide gradient, this gives a wave k the mean viscous symbol
   * k^2 (1 - 0.100 k^2 h^2), where the solvent's elements have 0.117. So the
   * polymer's viscosity acts on a sphere as the solvent's does.
   */
  void
  row_divergence(const WholeRows   &layout,
                 const Segment     &row,
                 const TensorField &tensor,
                 double             factor,
                 VectorField       &force);

  /**
   * force += viscosity (grad u, grad v), with the solvent's Q1 elements. Waves
   * of under four cells along x count with so much less as @p withheld.
   */
  void
  add_laplacian(const WholeRows     &layout,
                const Segment       &row,
                const ScalarField   &u,
                double               viscosity,
                double               withheld,
                ScalarField         &force,
                std::vector<double> &scratch);
} // namespace OldroydSpheres::internal
