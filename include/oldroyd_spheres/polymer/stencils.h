#pragma once

#include <oldroyd_spheres/polymer/batch_tensors.h>

/**
 * @file
 * Under the trapezoidal rule, the polymer's weak forms become stencils. Each
 * function here works on one run, and reads fields with their ghosts.
 */

namespace OldroydSpheres::internal
{
  /**
   * The mean of the gradients in the cells around each node. On a wall, it is
   * extrapolated from the next two nodes, as in the paper.
   */
  void
  nodal_gradient(const Run         &run,
                 const VectorField &u,
                 double             h,
                 BatchGradients    &gradient);

  /**
   * The gradient on a wall as no slip and incompressibility have it: a pure
   * shear. Extrapolation leaves a false extension under a close sphere, in
   * which C grows without bound, as no flow ever carries it away.
   */
  void
  shear_at_wall(const Run         &run,
                const VectorField &u,
                double             h,
                BatchGradients    &gradient);

  /** force = factor (div tensor, v), for each node's shape function v. */
  void
  weak_divergence(const Run         &run,
                  const TensorField &tensor,
                  double             factor,
                  double             h,
                  VectorField       &force);

  /**
   * w = u - step / 2 (u . grad) u: the mean velocity on the path that arrives
   * at a node, to second order.
   */
  void
  velocity_along_path(const Run         &run,
                      const VectorField &u,
                      double             step,
                      double             h,
                      VectorField       &w);

  /**
   * One sub-step of the wave-like equation phi_tt = W phi, where
   * (W phi, v) = -(u . grad phi, u . grad v). Its solution is that of
   * phi_t + u . grad phi = 0 if phi_t starts as -u . grad phi.
   */
  class WaveStencil
  {
  public:
    /**
     * The first sub-step gives phi - step u . grad phi + step^2 / 2 W phi.
     * Later ones give 2 phi - earlier + step^2 W phi.
     */
    WaveStencil(const Run         &run,
                const VectorField &velocity,
                double             step,
                double             h,
                bool               is_first);

    /** The result may be the same field as @p earlier. */
    void
    apply(const ScalarField &field,
          const ScalarField &earlier,
          ScalarField       &result) const;

  private:
    const Run &run;
    double     earlier_weight;

    /** [axis][0] is the neighbor below, and [axis][1] that above. */
    alignas(64) std::array<std::array<BatchValues, 2>, 3> faces;

    /** [axis] has the four across the other two: --, +-, -+ and ++. */
    std::array<std::array<BatchValues, 4>, 3> edges;
    BatchValues                               center;
  };
} // namespace OldroydSpheres::internal
