#pragma once

#include <oldroyd_spheres/polymer/batch_tensors.h>
#include <oldroyd_spheres/polymer/modes.h>

/**
 * @file
 * For waves that are short along several axes, the high-order force and
 * gradient disagree on the direction. A stretched polymer then drives some of
 * them, where it should resist, and only the solvent slows their growth. This
 * filter takes them out of the polymer as fast as they would grow.
 */

namespace OldroydSpheres::internal
{
  /**
   * A rate of filter_checkerboard() at which no wave grows in simple
   * shear, where the modes have the conformations @p C. With the viscosities
   * s = @p solvent and gamma = @p grad_div, it is
   *
   *     sum (tr tau - 2 G) / (5 s (1 + 200 s / gamma)) - 1 / lambda,
   *
   * or 0 if that is negative. G is a mode's modulus. The sum has the positive
   * terms, which are those of modes above a Weissenberg number of 1, and lambda
   * is their longest relaxation time.
   *
   * The numbers bound the growth that the stencils' symbols give, as
   * test_checkerboard_rate() shows.
   */
  double
  checkerboard_rate(const Modes                  &modes,
                    const std::vector<Symmetric> &C,
                    double                        solvent,
                    double                        grad_div);

  /**
   * Multiply each wave of the @p field by
   *
   *     1 - share (q_x q_y + q_y q_z + q_z q_x) / 3,
   *
   * where q = sin^2(theta / 2) for its phase theta per cell. That is a change
   * of fourth order, and none in a field that varies along one axis only.
   * Collective.
   */
  void
  filter_checkerboard(const NodeLayout &layout,
                      double            share,
                      TensorField      &field);
} // namespace OldroydSpheres::internal
