#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/flow/wave_sweeps.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A plane of vectors or pivots has a row for each of their entries. */
    template <typename Number>
    struct WavePlane
    {
      WaveVector<Number>
      operator[](const int i) const
      {
        return {rows[i], rows[width + i], rows[2 * width + i]};
      }

      void
      set(const int i, const WaveVector<Number> &v) const
      {
        rows[i]             = v.along;
        rows[width + i]     = v.across;
        rows[2 * width + i] = v.normal;
      }

      WaveBlock<Number>
      pivot(const int i) const
      {
        return {rows[i],
                rows[width + i],
                rows[width + i],
                rows[2 * width + i],
                rows[3 * width + i]};
      }

      void
      set(const int i, const WaveBlock<Number> &P) const
      {
        rows[i]             = P.aa;
        rows[width + i]     = P.an;
        rows[2 * width + i] = P.nn;
        rows[3 * width + i] = P.across;
      }

      Number        *rows;
      std::ptrdiff_t width;
    };

    /** The weights with which plane k meets the levels k / 2 - 1, k / 2 and k /
     * 2 + 1. */
    template <typename Number>
    std::array<Number, 3>
    level_weights(const std::array<double, 5> &row, const int k)
    {
      if (k % 2 == 1)
        return {0, Number(row[3]), Number(row[1])};
      return {Number(row[4]), Number(row[2]), Number(row[0])};
    }

    /** result = sign i values */
    template <typename Number>
    void
    times_i(const Number        sign,
            const Number *const values,
            const int           n,
            Number *const       result)
    {
#pragma omp simd
      for (int i = 0; i < n; i += 2)
        {
          result[i]     = -sign * values[i + 1];
          result[i + 1] = sign * values[i];
        }
    }
  } // namespace


  /** A copy of all that the loops read, which no store of theirs can change. */
  template <typename Number>
  struct WaveSweeps<Number>::Lookup
  {
    explicit Lookup(const WaveSweeps &sweeps)
      : table(sweeps.table.data())
      , width(sweeps.width)
      , gamma(sweeps.gamma)
    {
    }

    Number
    operator()(const Row row, const int i) const
    {
      return table[row * width + i];
    }

    ViscousBlocks<Number>
    A(const int i) const
    {
      const Lookup &at = *this;
      return {at(diagonal, i),
              at(off_diagonal, i),
              gamma,
              at(mean, i),
              at(difference, i)};
    }

    const Number  *table;
    std::ptrdiff_t width;
    Number         gamma;
  };


  template <typename Number>
  WaveSweeps<Number>::Workspace::Workspace(const int nz, const int block)
    : nz(nz)
    , block(block)
    , width(4 * block)
    , velocities(3UL * (nz + 1) * width)
    , all_pivots(4UL * nz * width)
    , pressures((nz / 2 + 3UL) * block)
    , passing(3UL * width)
  {
  }


  template <typename Number>
  WaveSweeps<Number>::WaveSweeps(const std::vector<PlaneWave> &waves,
                                 const StokesCoefficients     &stokes)
    : width(2 * int(waves.size()))
    , gamma(stokes.grad_div)
    , table(std::size_t(n_rows) * width)
  {
    for (int i = 0; i < width; ++i)
      {
        const PlaneWave                 &wave   = waves[i / 2];
        const std::array<double, n_rows> values = {wave.diagonal + stokes.mass,
                                                   wave.off_diagonal,
                                                   wave.mean,
                                                   wave.difference,
                                                   wave.direction[0],
                                                   wave.direction[1],
                                                   wave.b.along,
                                                   wave.b.across,
                                                   wave.b.normal};
        for (int row = 0; row < n_rows; ++row)
          table[row * width + i] = values[row];
      }
  }


  template <typename Number>
  [[gnu::flatten]] void
  WaveSweeps<Number>::eliminate_force(const int           k,
                                      const Number *const f_z,
                                      Workspace          &work) const
  {
    const Lookup            at(*this);
    const int               n = width;
    const WavePlane<Number> P{work.pivots(k), n},
      P_below{work.pivots(k - 1), n};
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      P.set(i, at.A(i).pivot(P_below.pivot(i)));

    times_i<Number>(-1, f_z, n, work.velocity(k, 2));
    const WavePlane<Number> v{work.velocity(k), n},
      below{work.velocity(k - 1), n};
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      {
        const auto [x, y, normal] = v[i];
        const Number c = at(cosine, i), s = at(sine, i);
        v.set(i,
              at.A(i).eliminate(
                P.pivot(i), {c * x + s * y, c * y - s * x, normal}, below[i]));
      }
  }


  template <typename Number>
  [[gnu::flatten]] void
  WaveSweeps<Number>::find_divergence(Workspace &work) const
  {
    const Lookup            at(*this);
    const int               n = width, block = work.block;
    const WavePlane<Number> u{work.passing.data(), n};
    std::fill(work.passing.begin(), work.passing.end(), 0);
    std::fill(work.pressures.begin(), work.pressures.end(), 0);

    for (int k = work.nz - 1; k > 0; --k)
      {
        const WavePlane<Number> P{work.pivots(k), n}, v{work.velocity(k), n};
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          u.set(i, at.A(i).substitute(P.pivot(i), v[i], u[i]));

        // d -= M_z (b.along along + b.across across) + b.normal D_z normal, for
        // all aliases.
        const auto M    = level_weights<Number>(wall_normal_mass, k),
                   D    = level_weights<Number>(wall_normal_derivative, k);
        Number *const d = work.pressure(k / 2 - 1);
        OLDROYD_SPHERES_INDEPENDENT
        for (int j = 0; j < block; ++j)
          {
            Number tangential = 0, normal = 0;
            for (int alias = 0; alias < 4; ++alias)
              {
                const int i = alias * block + j;
                tangential +=
                  at(b_along, i) * u[i].along + at(b_across, i) * u[i].across;
                normal += at(b_normal, i) * u[i].normal;
              }
            for (int level = 0; level < 3; ++level)
              d[level * block + j] -= M[level] * tangential + D[level] * normal;
          }
      }
  }


  template <typename Number>
  [[gnu::flatten]] void
  WaveSweeps<Number>::eliminate_gradient(Workspace &work) const
  {
    const Lookup            at(*this);
    const int               n = width, block = work.block;
    const WavePlane<Number> change{work.passing.data(), n};
    std::fill(work.passing.begin(), work.passing.end(), 0);

    for (int k = 1; k < work.nz; ++k)
      {
        const WavePlane<Number> P{work.pivots(k), n}, v{work.velocity(k), n};
        const auto              M = level_weights<Number>(wall_normal_mass, k),
                   D = level_weights<Number>(wall_normal_derivative, k);
        const Number *const p = work.pressure(k / 2 - 1);
        for (int alias = 0; alias < 4; ++alias)
          {
            OLDROYD_SPHERES_INDEPENDENT
            for (int j = 0; j < block; ++j)
              {
                const int    i  = alias * block + j;
                const Number p0 = p[j], p1 = p[block + j],
                             p2  = p[2 * block + j];
                const Number M_p = M[0] * p0 + M[1] * p1 + M[2] * p2,
                             D_p = D[0] * p0 + D[1] * p1 + D[2] * p2;
                const WaveVector<Number> gradient = {at(b_along, i) * M_p,
                                                     at(b_across, i) * M_p,
                                                     at(b_normal, i) * D_p};
                const WaveVector<Number> own =
                  at.A(i).eliminate(P.pivot(i), gradient, change[i]);
                change.set(i, own);
                v.set(i, v[i] + own);
              }
          }
      }
  }


  template <typename Number>
  [[gnu::flatten]] void
  WaveSweeps<Number>::substitute(const int k, Workspace &work) const
  {
    const Lookup            at(*this);
    const int               n = width;
    const WavePlane<Number> P{work.pivots(k), n}, u{work.velocity(k), n},
      above{work.velocity(k + 1), n};
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      u.set(i, at.A(i).substitute(P.pivot(i), u[i], above[i]));
  }


  template <typename Number>
  [[gnu::flatten]] void
  WaveSweeps<Number>::get_component(const int     component,
                                    const int     k,
                                    Workspace    &work,
                                    Number *const result) const
  {
    const int n = width;
    if (component == 2)
      return times_i<Number>(1, work.velocity(k, 2), n, result);

    // u_x = c along - s across, and u_y = c across + s along.
    const Lookup        at(*this);
    const Number *const first = work.velocity(k, component), *const second =
                                                               work.velocity(
                                                                 k,
                                                                 1 - component);
    const Number sign = component == 0 ? -1 : 1;
#pragma omp simd
    for (int i = 0; i < n; ++i)
      result[i] = at(cosine, i) * first[i] + sign * at(sine, i) * second[i];
  }


  template class WaveSweeps<float>;
  template class WaveSweeps<double>;
} // namespace OldroydSpheres::internal
