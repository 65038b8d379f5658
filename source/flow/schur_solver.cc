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

    constexpr int n_wall_forces = SchurSolver<double>::n_forces;

    /** The part of a PlaneWave that S needs, with the mass. */
    struct Alias
    {
      Lanes             diagonal, off_diagonal, mean, difference;
      WaveVector<Lanes> b;
    };

    /** Spare lanes repeat the last of the @p waves. */
    Alias
    side_by_side(const PlaneWave          *waves,
                 const int                 count,
                 const StokesCoefficients &stokes)
    {
      Alias alias = {};
      for (int lane = 0; lane < int(Lanes::size()); ++lane)
        {
          const PlaneWave &wave    = waves[std::min(lane, count - 1)];
          alias.diagonal[lane]     = wave.diagonal + stokes.mass;
          alias.off_diagonal[lane] = wave.off_diagonal;
          alias.mean[lane]         = wave.mean;
          alias.difference[lane]   = wave.difference;
          alias.b.along[lane]      = wave.b.along;
          alias.b.across[lane]     = wave.b.across;
          alias.b.normal[lane]     = wave.b.normal;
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
     * Add one alias's share to @p lambda, and return its v along and across.
     * Each cosine has the phases @p z, theta and theta + pi, on the velocity
     * mesh.
     */
    std::array<Spectrum, 2>
    add_alias(const Alias                               &wave,
              const double                               gamma,
              const std::vector<std::array<Symbols, 2>> &z,
              Spectrum                                  &lambda)
    {
      // As in BulkWave, A^-1 = (I - c g g^T) / a. The sum of A^-1 b over
      // both phases is v, and that of A^-1 over all is the walls' mobility.
      const int                           last       = int(z.size()) - 1;
      std::array<Spectrum, 2>             v          = {Spectrum(z.size(), 0.),
                                                        Spectrum(z.size(), 0.)};
      std::array<std::array<Lanes, 2>, 2> mobilities = {{{0., 0.}, {0., 0.}}};
      for (int m = 0; m <= last; ++m)
        for (const Symbols &phase : z[m])
          {
            const Lanes a =
              wave.diagonal + (2 - phase.stiffness) * wave.off_diagonal;
            const Lanes g_along  = 2 * phase.mean * wave.mean,
                        g_normal = phase.difference * wave.difference;
            const Lanes b_along =
                          phase.prolongation * phase.mass * wave.b.along,
                        b_across =
                          phase.prolongation * phase.mass * wave.b.across,
                        b_normal =
                          phase.prolongation * phase.derivative * wave.b.normal;

            const Lanes stiffest =
              a + gamma * (g_along * g_along + g_normal * g_normal);
            const Lanes over_both = inverse_or_zero(a * stiffest);
            const Lanes over_a    = stiffest * over_both,
                        c         = gamma * a * over_both;
            const Lanes g_b       = g_along * b_along + g_normal * b_normal;

            lambda[m] += 0.5 * over_a *
                         (b_along * b_along + b_across * b_across +
                          b_normal * b_normal - c * g_b * g_b);
            v[0][m] += over_a * (b_along - c * g_along * g_b);
            v[1][m] += over_a * b_across;

            const Lanes weight = double(multiplicity(m, last)) * over_a;
            mobilities[0][m % 2] += weight * (1. - c * g_along * g_along);
            mobilities[1][m % 2] += weight;
          }

      for (const int part : {0, 1})
        {
          for (Lanes &mobility : mobilities[part])
            mobility = 1. / std::sqrt(2. * mobility);
          for (int m = 0; m <= last; ++m)
            v[part][m] *= mobilities[part][m % 2];
        }
      return v;
    }

    /** Turn each v into its y: S^-1 v / sqrt(1 - v . S^-1 v), by S so far. */
    void
    invert(const Spectrum                      &inverse_lambda,
           std::array<Spectrum, n_wall_forces> &vectors)
    {
      for (int force = 0; force < n_wall_forces; ++force)
        {
          const Spectrum v = vectors[force];
          Spectrum      &y = vectors[force];
          for (unsigned int m = 0; m < y.size(); ++m)
            y[m] *= inverse_lambda[m];
          for (int earlier = 0; earlier < force; ++earlier)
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
    , wall_forces(2UL * n_forces * width)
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
                                         const StokesCoefficients     &stokes,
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
        std::array<Spectrum, n_forces> y;
        for (int alias = 0; alias < 4; ++alias)
          {
            auto [along, across] = add_alias(
              side_by_side(&aliases[alias * n_waves + first], count, stokes),
              stokes.grad_div,
              z,
              lambda);
            y[alias]     = std::move(along);
            y[4 + alias] = std::move(across);
          }

        // A constant pressure does nothing, and is left out.
        if (aliases[first].mean == 0)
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
        for (int force = 0; force < n_forces; ++force)
          store(y[force], column.y[force]);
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

    // f = y . d, for each force and parity.
    std::fill(wall_forces.begin(), wall_forces.end(), 0);
    for (int m = 0; m <= last; ++m)
      for (int force = 0; force < n_forces; ++force)
        {
          const Number        weight = multiplicity(m, last);
          const Number *const y      = &column.y[force][m * w];
          const Number *const d      = &cosines[m * w];
          Number *const       f = &wall_forces[(m % 2 * n_forces + force) * w];
#pragma omp simd
          for (int i = 0; i < w; ++i)
            f[i] += weight * y[i] * d[i];
        }

    // p = d / lambda + sum of y f.
    const auto &y = column.y;
    for (int m = 0; m <= last; ++m)
      {
        const Number *const f = &wall_forces[m % 2 * n_forces * w];
#pragma omp simd
        for (int i = 0; i < w; ++i)
          {
            const int at  = m * w + i;
            Number    sum = column.inverse_lambda[at] * cosines[at];
            for (int force = 0; force < n_forces; ++force)
              sum += y[force][at] * f[force * w + i];
            mirrored[at] = sum;
          }
      }
    transform();
    std::copy_n(cosines.begin(), (last + 1) * w, profiles);
  }


  template class SchurSolver<float>;
  template class SchurSolver<double>;
} // namespace OldroydSpheres::internal
