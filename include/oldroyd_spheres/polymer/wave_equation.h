#pragma once

#include <oldroyd_spheres/polymer/batch_tensors.h>

/**
 * @file
 * The paper solves its eq. (33) for the transport by the wave-like equation
 * method. Under the trapezoidal rule, the weak forms become stencils. They read
 * fields with their padding and ghosts.
 */

namespace OldroydSpheres::internal
{


  /**
   * w = u - step / 2 (u . grad) u: the mean velocity on the path that arrives
   * at a node, to second order.
   */
  void
  velocity_along_path(const NodeLayout  &layout,
                      const NodeBatch   &batch,
                      const VectorField &u,
                      double             step,
                      VectorField       &w);

  /**
   * One sub-step of the wave-like equation phi_tt = W phi, where
   * (W phi, v) = -(u . grad phi, u . grad v). Its solution is that of
   * phi_t + u . grad phi = 0 if phi_t starts as -u . grad phi.
   *
   * A wall's rows leave out the terms that mix a derivative along the wall with
   * one across it. Those vanish there, as the fluid does not slip.
   */
  class WaveStencil
  {
  public:
    /**
     * The first sub-step gives phi - step u . grad phi + step^2 / 2 W phi.
     * Later ones give 2 phi - earlier + step^2 W phi.
     */
    WaveStencil(const NodeLayout  &layout,
                const NodeBatch   &batch,
                const VectorField &velocity,
                double             step,
                bool               is_first);

    /** The result may be the same field as @p earlier. */
    void
    apply(const ScalarField &field,
          const ScalarField &earlier,
          ScalarField       &result) const;

  private:
    const NodeLayout &layout;
    const NodeBatch  &batch;
    double            earlier_weight;

    /** [axis][0] is the neighbor below, and [axis][1] that above. */
    alignas(64) std::array<std::array<BatchValues, 2>, 3> faces;

    /** [axis] has the four across the other two: --, +-, -+ and ++. */
    std::array<std::array<BatchValues, 4>, 3> edges;
    BatchValues                               center;
  };
} // namespace OldroydSpheres::internal
