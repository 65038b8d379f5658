#include <oldroyd_spheres/discretization/symbols.h>
#include <oldroyd_spheres/flow/schur_solver.h>

#include <deal.II/base/vectorization.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** So many waves along y are worked on side by side. */
    using Lanes = dealii::VectorizedArray<double>;

    /** A value for each cosine across the gap. */
    using Spectrum = std::vector<Lanes>;

    /** The part of a PlaneWave that S needs, with the mass coefficient. */
    struct Alias
    {
      Lanes diagonal, off_diagonal, b_along, b_across;
    };

    /** Spare lanes repeat the last of the @p waves. */
    Alias
    side_by_side(const PlaneWave *waves,
                 const int        count,
                 const double     mass_coefficient)
    {
      Alias alias = {};
      for (int lane = 0; lane < int(Lanes::size()); ++lane)
        {
          const PlaneWave &wave    = waves[std::min(lane, count - 1)];
          alias.diagonal[lane]     = wave.diagonal + mass_coefficient;
          alias.off_diagonal[lane] = wave.off_diagonal;
          alias.b_along[lane] =
            std::sqrt(wave.b[0] * wave.b[0] + wave.b[1] * wave.b[1]);
          alias.b_across[lane] = wave.b[2];
        }
      return alias;
    }

    /** 1 / x, or 0 for the constant wave, which is left out. */
    Lanes
    inverse_or_zero(const Lanes x)
    {
      const Lanes zero = 0., tiny = 1e-200;
      return dealii::compare_and_apply_mask<
        dealii::SIMDComparison::greater_than>(
        x, tiny, 1. / std::max(x, tiny), zero);
    }

    /** All cosines but the first and the last stand for two waves. */
    int
    multiplicity(const int m, const int last)
    {
      return m == 0 || m == last ? 1 : 2;
    }

    /** Over the even cosines, and over the odd ones. */
    std::array<Lanes, 2>
    products(const Spectrum &a, const Spectrum &b)
    {
      std::array<Lanes, 2> sums = {0., 0.};
      const int            last = int(a.size()) - 1;
      for (int m = 0; m <= last; ++m)
        sums[m % 2] += double(multiplicity(m, last)) * a[m] * b[m];
      return sums;
    }

    /**
     * Add one alias's share to @p lambda, and return its v. Each cosine has the
     * phases @p z, theta and theta + pi, on the velocity mesh.
     */
    Spectrum
    add_alias(const Alias                               &wave,
              const std::vector<std::array<Symbols, 2>> &z,
              Spectrum                                  &lambda)
    {
      // With b the divergence along the walls, v is the sum of |b| / A over
      // both phases, and the walls' mobility g that of 1 / A over all.
      const int            last = int(z.size()) - 1;
      Spectrum             v(z.size(), 0.);
      std::array<Lanes, 2> g = {0., 0.};
      for (int m = 0; m <= last; ++m)
        for (const Symbols &phase : z[m])
          {
            const Lanes over_A = inverse_or_zero(
              wave.diagonal + (2 - phase.stiffness) * wave.off_diagonal);
            const Lanes b = phase.prolongation * phase.mass * wave.b_along;
            const Lanes b_z =
              phase.prolongation * phase.derivative * wave.b_across;
            lambda[m] += 0.5 * (b * b + b_z * b_z) * over_A;
            v[m] += b * over_A;
            g[m % 2] += double(multiplicity(m, last)) * over_A;
          }
      for (Lanes &mobility : g)
        mobility = 1. / std::sqrt(2. * mobility);
      for (int m = 0; m <= last; ++m)
        v[m] *= g[m % 2];
      return v;
    }

    /** Turn each v into its y: S^-1 v / sqrt(1 - v . S^-1 v), by S so far. */
    void
    invert(const Spectrum &inverse_lambda, std::array<Spectrum, 4> &vectors)
    {
      for (unsigned int alias = 0; alias < 4; ++alias)
        {
          const Spectrum v = vectors[alias];
          Spectrum      &y = vectors[alias];
          for (unsigned int m = 0; m < y.size(); ++m)
            y[m] *= inverse_lambda[m];
          for (unsigned int earlier = 0; earlier < alias; ++earlier)
            {
              const auto share = products(vectors[earlier], v);
              for (unsigned int m = 0; m < y.size(); ++m)
                y[m] += share[m % 2] * vectors[earlier][m];
            }

          auto scales = products(v, y);
          for (Lanes &scale : scales)
            scale = 1. / std::sqrt(1. - scale);
          for (unsigned int m = 0; m < y.size(); ++m)
            y[m] *= scales[m % 2];
        }
    }
  } // namespace


  template <typename Number>
  SchurSolver<Number>::SchurSolver(const Lattice &lattice, const Shares &waves)
    : waves(waves)
    , width(2 * waves.size(waves.me))
    , last(lattice.nz / 2)
    , across_levels(lattice.nz, width / 2, FFTW_FORWARD, Lines::interwoven)
    , mirrored(std::size_t(lattice.nz) * width)
    , cosines(mirrored.size())
    , wall_forces(8UL * width)
  {
  }


  template <typename Number>
  std::vector<PlaneWave>
  SchurSolver<Number>::aliases(const double theta_x) const
  {
    std::vector<PlaneWave> result;
    for (int alias = 0; alias < 4; ++alias)
      for (int n = waves.begin(waves.me); n < waves.begin(waves.me + 1); ++n)
        result.emplace_back(theta_x + (alias < 2 ? 0 : pi),
                            pi * n / waves.n_items + alias % 2 * pi);
    return result;
  }


  template <typename Number>
  void
  SchurSolver<Number>::make_coefficients(const std::vector<PlaneWave> &aliases,
                                         const double  mass_coefficient,
                                         Coefficients &column) const
  {
    std::vector<std::array<Symbols, 2>> z;
    for (int m = 0; m <= last; ++m)
      z.push_back({Symbols(pi * m / (2 * last)), //
                   Symbols(pi * m / (2 * last) + pi)});

    const int n_waves = width / 2;
    for (int first = 0; first < n_waves; first += Lanes::size())
      {
        const int count = std::min<int>(Lanes::size(), n_waves - first);
        Spectrum  lambda(last + 1, 0.);
        std::array<Spectrum, 4> y;
        for (int alias = 0; alias < 4; ++alias)
          y[alias] = add_alias(side_by_side(&aliases[alias * n_waves + first],
                                            count,
                                            mass_coefficient),
                               z,
                               lambda);

        // A constant pressure does nothing, and is left out.
        if (aliases[first].b[0] == 0 && aliases[first].b[1] == 0)
          lambda[0][0] = 0;
        std::transform(
          lambda.begin(), lambda.end(), lambda.begin(), inverse_or_zero);
        invert(lambda, y);

        const auto store = [&](const Spectrum &from, std::vector<Number> &to) {
          to.resize(std::size_t(last + 1) * width);
          for (int m = 0; m <= last; ++m)
            for (int i = 0; i < 2 * count; ++i)
              to[m * width + 2 * first + i] = from[m][i / 2];
        };
        store(lambda, column.inverse_lambda);
        for (int alias = 0; alias < 4; ++alias)
          store(y[alias], column.y[alias]);
      }
  }


  template <typename Number>
  void
  SchurSolver<Number>::transform()
  {
    for (int K = 1; K < last; ++K)
      std::copy_n(
        &mirrored[K * width], width, &mirrored[(2 * last - K) * width]);
    across_levels(mirrored.data(), cosines.data());
  }


  template <typename Number>
  void
  SchurSolver<Number>::solve(const Coefficients &column, Number *profiles)
  {
    // A wall's level has half a cell, to which its mirror image adds the other.
    const int w = width;
    for (int K = 0; K <= last; ++K)
      {
        const Number scale = Number(1) / (last * multiplicity(K, last));
        for (int i = K * w; i < (K + 1) * w; ++i)
          mirrored[i] = scale * profiles[i];
      }
    transform();

    // f = y . d, for each alias and parity.
    std::fill(wall_forces.begin(), wall_forces.end(), 0);
    for (int m = 0; m <= last; ++m)
      for (int alias = 0; alias < 4; ++alias)
        {
          const Number        weight = multiplicity(m, last);
          const Number *const y      = &column.y[alias][m * w];
          const Number *const d      = &cosines[m * w];
          Number *const       f      = &wall_forces[(m % 2 * 4 + alias) * w];
#pragma omp simd
          for (int i = 0; i < w; ++i)
            f[i] += weight * y[i] * d[i];
        }

    // p = d / lambda + sum of y f.
    const auto &y = column.y;
    for (int m = 0; m <= last; ++m)
      {
        const Number *const f = &wall_forces[m % 2 * 4 * w];
#pragma omp simd
        for (int i = 0; i < w; ++i)
          {
            const int at = m * w + i;
            mirrored[at] = column.inverse_lambda[at] * cosines[at] +
                           y[0][at] * f[i] + y[1][at] * f[w + i] +
                           y[2][at] * f[2 * w + i] + y[3][at] * f[3 * w + i];
          }
      }
    transform();
    std::copy_n(cosines.begin(), (last + 1) * w, profiles);
  }


  template class SchurSolver<float>;
  template class SchurSolver<double>;
} // namespace OldroydSpheres::internal
