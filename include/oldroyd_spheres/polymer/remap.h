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
   * Moves tensor fields along z, then y, then x, each by the quintic through
   * the six nodes around the point of departure. @p cells has the three
   * distances at each node, none above one cell. Each plane is then moved by
   * its entry in @p shifts, unless there are none.
   *
   * All fields share the weights. They need no ghosts or padding.
   */
  void
  remap(const NodeLayout            &layout,
        const VectorField           &cells,
        const std::vector<RowShift> &shifts,
        TensorFields                &fields);
} // namespace OldroydSpheres::internal
