#include <oldroyd_spheres/polymer/remap.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The weights of one sweep for one row, which all components share. */
    class Sweep
    {
    public:
      explicit Sweep(const int n)
        : n(n)
        , weights(7 * n)
      {
      }

      void
      set(const double *const cells)
      {
        double *const w = weights.data();
        const int     n = this->n;
        prefetch_after(cells, n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            // Lagrange's weights at 0 <= t <= 1, for the nodes -2, ..., 3. They
            // are counted upstream, so one end of the seven has none.
            const double t = std::abs(cells[i]);
            const double a = (t + 2) * (t + 1), b = t * (t - 1),
                         c  = (t - 2) * (t - 3);
            const double m2 = (t + 1) * b * c * (-1. / 120),
                         m1 = (t + 2) * b * c * (1. / 24),
                         p0 = a * (t - 1) * c * (-1. / 12),
                         p1 = a * t * c * (1. / 12),
                         p2 = a * b * (t - 3) * (-1. / 24),
                         p3 = a * b * (t - 2) * (1. / 120);

            const double from_below = cells[i] > 0 ? 1 : 0;
            const double from_above = 1 - from_below;
            w[i]                    = from_below * p3;
            w[n + i]                = from_below * p2 + from_above * m2;
            w[2 * n + i]            = from_below * p1 + from_above * m1;
            w[3 * n + i]            = p0;
            w[4 * n + i]            = from_below * m1 + from_above * p1;
            w[5 * n + i]            = from_below * m2 + from_above * p2;
            w[6 * n + i]            = from_above * p3;
          }
      }

      void
      apply(const WholeRows::Line f, double *const result) const
      {
        const double *const w = weights.data();
        const int           n = this->n;
        prefetch_after(f.back(), n);
        prefetch_after(result, n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            double value = w[i] * f[0][i];
            for (int m = 1; m < 7; ++m)
              value += w[m * n + i] * f[m][i];
            result[i] = value;
          }
      }

    private:
      int                 n;
      std::vector<double> weights;
    };
  } // namespace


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


  void
  remap(const WholeRows             &layout,
        const VectorField           &cells,
        const std::vector<RowShift> &shifts,
        TensorField                 &field,
        TensorField                 &spare)
  {
    const int nx = layout.lattice.nx;
    Sweep     along_x(nx), along_y(nx), along_z(nx);

    update_ghosts(field);
    for (const Segment &row : layout.rows)
      {
        along_z.set(cells[2].begin() + row.offset);
        for (unsigned int c = 0; c < 6; ++c)
          along_z.apply(layout.line(field[c], row.first, 2),
                        spare[c].begin() + row.offset);
      }

    update_ghosts(spare);
    std::vector<double> padded(nx + 2 * WholeRows::padding), scratch;
    double *const       line = &padded[WholeRows::padding];
    for (const Segment &row : layout.rows)
      {
        along_y.set(cells[1].begin() + row.offset);
        along_x.set(cells[0].begin() + row.offset);
        for (unsigned int c = 0; c < 6; ++c)
          {
            double *const result = field[c].begin() + row.offset;
            along_y.apply(layout.line(spare[c], row.first, 1), line);
            layout.pad(line);
            along_x.apply({line - 3,
                           line - 2,
                           line - 1,
                           line,
                           line + 1,
                           line + 2,
                           line + 3},
                          result);
            if (!shifts.empty())
              shifts[row.first[2]].apply(result, result, scratch);
          }
      }
  }
} // namespace OldroydSpheres::internal
