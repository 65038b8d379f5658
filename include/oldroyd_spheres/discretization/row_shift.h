#pragma once

#include <array>
#include <vector>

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
} // namespace OldroydSpheres::internal
