#pragma once

#include <oldroyd_spheres/discretization/whole_rows.h>
#include <oldroyd_spheres/polymer/run_tensors.h>

/**
 * @file
 * Semi-Lagrangian transport: each node takes the value at the place that its
 * fluid came from, by Lagrange's interpolation along one axis at a time.
 */

namespace OldroydSpheres::internal
{
  /**
   * Moves a periodic row by any one distance. As all its nodes share the
   * weights, it can afford so many that the speed leaves no trace.
   */
  class RowShift
  {
  public:
    static constexpr int n_points = 12;

    RowShift(double cells, int length);

    /** to(i) = from(i - cells). The two may be the same. */
    void
    apply(const double *from, double *to, std::vector<double> &scratch) const;

  private:
    int                          length;
    int                          first; ///< Node 0's first point, wrapped.
    std::array<double, n_points> weights;
  };

  /**
   * Moves a tensor field along z, then y, then x, each by the quintic through
   * the six nodes around the point of departure. @p cells has the three
   * distances at each node, none above one cell. Each plane is then moved by
   * its entry in @p shifts, unless there are none.
   *
   * It needs no ghosts or padding, and overwrites @p spare.
   */
  void
  remap(const WholeRows             &layout,
        const VectorField           &cells,
        const std::vector<RowShift> &shifts,
        TensorField                 &field,
        TensorField                 &spare);
} // namespace OldroydSpheres::internal
