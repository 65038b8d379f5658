#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/discretization/row_shift.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  RowShift::RowShift(const double cells, const int length)
    : length(length)
  {
    // The point of departure lies between the two middle points.
    const double whole = std::floor(-cells);
    const double place = n_points / 2. - 1 + (-cells - whole);
    first =
      int(std::fmod(whole - (n_points / 2. - 1), length) + length) % length;

    for (int m = 0; m < n_points; ++m)
      {
        weights[m] = 1;
        for (int other = 0; other < n_points; ++other)
          if (other != m)
            weights[m] *= (place - other) / (m - other);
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

    const std::array<double, n_points> w = weights;
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      {
        // Two sums, which do not wait for each other.
        double even = w[0] * f[i], odd = w[1] * f[i + 1];
        for (int m = 2; m < n_points; m += 2)
          {
            even += w[m] * f[i + m];
            odd += w[m + 1] * f[i + m + 1];
          }
        to[i] = even + odd;
      }
  }
} // namespace OldroydSpheres::internal
