#pragma once

#include <array>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Moves a periodic row by any one distance, with Lagrange's polynomial. As
   * all its nodes share the weights, it can afford so many that the speed
   * leaves hardly a trace, even in the thin layers of stress around a body.
   */
  class RowShift
  {
  public:
    /** Points are taken in groups of this many. */
    static constexpr int group = 12, most_points = 2 * group;

    RowShift(double cells, int length, int n_points);

    /** to(i) = from(i - cells). The two may be the same. */
    void
    apply(const double *from, double *to, std::vector<double> &scratch) const;

  private:
    int                             length;
    int                             n_points;
    int                             first; ///< Node 0's first point, wrapped.
    std::array<double, most_points> weights = {};
  };
} // namespace OldroydSpheres::internal
