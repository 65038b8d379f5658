#pragma once

#include <oldroyd_spheres/discretization/row_shift.h>
#include <oldroyd_spheres/polymer/batch_tensors.h>

/**
 * @file
 * Semi-Lagrangian transport: each node takes the value at the place that its
 * fluid came from, by Lagrange's interpolation along one axis at a time.
 */

namespace OldroydSpheres::internal
{
  /**
   * Lagrange's polynomial goes through the six or eight nodes around the point
   * of departure. It damps short waves, which is a false diffusion. The seventh
   * order has less of it in smooth fields, but would let wiggles grow at sharp
   * layers. So its damping is doubled.
   */
  enum class RemapOrder
  {
    fifth,
    seventh
  };

  /**
   * Moves tensor fields along z, then y, then x. @p cells has the three
   * distances at each node, none above one cell. Each row is then moved by its
   entry in @p shifts, unless that is null.
   *

   * All fields share the weights. They need no ghosts or padding.
   */
  void
  remap(const NodeLayout  &layout,
        const VectorField &cells,
        const RowShifts   *shifts,
        RemapOrder         order,
        TensorFields      &fields);
} // namespace OldroydSpheres::internal
