#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>

#include <array>
#include <functional>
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


  /** A RowShift for each owned row. */
  class RowShifts
  {
  public:
    using Distance = std::function<double(const NodeIndex &row)>;

    RowShifts(const NodeLayout &layout, const Distance &distance, int n_points);

    const RowShift &
    operator[](const NodeIndex &row) const
    {
      return shifts[of_rows[layout.row_number(row[1], row[2])]];
    }

  private:
    const NodeLayout         &layout;
    std::vector<RowShift>     shifts; ///< Neighbors that move alike share one.
    std::vector<unsigned int> of_rows;
  };
} // namespace OldroydSpheres::internal
