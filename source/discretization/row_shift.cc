#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/discretization/row_shift.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The weights of one group fit in the processor's registers. */
    template <bool is_added>
    void
    add_group(const double *const weights,
              const double *const f,
              const int           n,
              double *const       to)
    {
      std::array<double, RowShift::group> w = {};
      std::copy_n(weights, w.size(), w.begin());
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        {
          // Two sums, which do not wait for each other.
          double even = w[0] * f[i], odd = w[1] * f[i + 1];
          for (int m = 2; m < RowShift::group; m += 2)
            {
              even += w[m] * f[i + m];
              odd += w[m + 1] * f[i + m + 1];
            }
          to[i] = is_added ? to[i] + (even + odd) : even + odd;
        }
    }
  } // namespace


  RowShift::RowShift(const double cells, const int length, const int n_points)
    : length(length)
    , n_points(n_points)
  {
    Assert(n_points == group || n_points == most_points,
           dealii::ExcNotImplemented());

    // The point of departure lies between the two middle points.
    const double whole = std::floor(-cells);
    const double place = n_points / 2. - 1 + (-cells - whole);
    first =
      int(std::fmod(whole - (n_points / 2. - 1), length) + length) % length;

    // w_m is the product over the others of (place - other) / (m - other),
    // which splits into those below m and those above.
    double below = 1, above = 1;
    for (int m = 0; m < n_points; ++m)
      {
        weights[m] = below;
        below *= (place - m) / (m + 1);
      }
    for (int m = n_points - 1; m >= 0; --m)
      {
        weights[m] *= above;
        above *= (m - place) / (n_points - m);
      }
  }


  RowShifts::RowShifts(const NodeLayout &layout,
                       const Distance   &distance,
                       const int         n_points)
    : layout(layout)
  {
    double last = 0;
    for (const Segment &row : layout.rows)
      {
        const double cells = distance(row.first) / layout.lattice.h;
        if (std::exchange(last, cells) != cells || shifts.empty())
          shifts.emplace_back(cells, layout.lattice.nx, n_points);
        of_rows.push_back(shifts.size() - 1);
      }
  }


  void
  RowShift::apply(const double *const  from,
                  double *const        to,
                  std::vector<double> &scratch) const
  {
    const int n = length, needed = n + n_points - 1;
    scratch.resize(needed);
    double *const f = scratch.data();
    for (int done = 0, start = first; done < needed; start = 0)
      {
        const int count = std::min(n - start, needed - done);
        std::copy_n(from + start, count, f + done);
        done += count;
      }

    add_group<false>(weights.data(), f, n, to);
    if (n_points > group)
      add_group<true>(weights.data() + group, f + group, n, to);
  }
} // namespace OldroydSpheres::internal
