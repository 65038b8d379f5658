#include <oldroyd_spheres/discretization/symbols.h>
#include <oldroyd_spheres/flow/schur_solver.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A value for each cosine across the gap. */
    using Spectrum = std::vector<double>;

    /** All cosines but the first and the last stand for two waves. */
    int
    multiplicity(const int m, const int last)
    {
      return m == 0 || m == last ? 1 : 2;
    }

    /** Over the even cosines, and over the odd ones. */
    std::array<double, 2>
    products(const Spectrum &a, const Spectrum &b)
    {
      std::array<double, 2> sums = {};
      const int             last = int(a.size()) - 1;
      for (int m = 0; m <= last; ++m)
        sums[m % 2] += multiplicity(m, last) * a[m] * b[m];
      return sums;
    }

    /**
     * Add one alias's share to @p lambda, and return its v. Each cosine has the
     * phases @p z, theta and theta + pi, on the velocity mesh.
     */
    Spectrum
    add_alias(const Symbols                             &x,
              const Symbols                             &y,
              const std::vector<std::array<Symbols, 2>> &z,
              Spectrum                                  &lambda)
    {
      // With b the divergence along the walls, v is the sum of |b| / A over
      // both phases, and the walls' mobility g that of 1 / A over all.
      const int             last = int(z.size()) - 1;
      Spectrum              v(z.size());
      std::array<double, 2> g = {};
      for (int m = 0; m <= last; ++m)
        for (const Symbols &phase : z[m])
          if (const BulkWave wave(x, y, phase); wave.laplacian > 0)
            {
              const auto [bx, by, bz] = wave.divergence;
              lambda[m] += wave.schur_term / 2;
              v[m] += std::sqrt(bx * bx + by * by) / wave.laplacian;
              g[m % 2] += multiplicity(m, last) / wave.laplacian;
            }

      for (int m = 0; m <= last; ++m)
        v[m] /= std::sqrt(2 * g[m % 2]);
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

          const auto own = products(v, y);
          for (unsigned int m = 0; m < y.size(); ++m)
            y[m] /= std::sqrt(1 - own[m % 2]);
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
  typename SchurSolver<Number>::Coefficients
  SchurSolver<Number>::make_coefficients(const double theta_x) const
  {
    std::vector<std::array<Symbols, 2>> z;
    for (int m = 0; m <= last; ++m)
      z.push_back({Symbols(pi * m / (2 * last)), //
                   Symbols(pi * m / (2 * last) + pi)});

    Coefficients column;
    for (int n = 0; n < width / 2; ++n)
      {
        const int               wave = waves.begin(waves.me) + n;
        Spectrum                lambda(last + 1);
        std::array<Spectrum, 4> y;
        for (int alias = 0; alias < 4; ++alias)
          y[alias] =
            add_alias(Symbols(theta_x + (alias < 2 ? 0 : pi)),
                      Symbols(pi * wave / waves.n_items + alias % 2 * pi),
                      z,
                      lambda);

        // A constant pressure does nothing, and is left out.
        for (int m = 0; m <= last; ++m)
          lambda[m] = theta_x == 0 && wave == 0 && m == 0 ? 0 : 1 / lambda[m];
        invert(lambda, y);

        const auto store = [&](const Spectrum &from, std::vector<Number> &to) {
          to.resize(std::size_t(last + 1) * width);
          for (int m = 0; m <= last; ++m)
            std::fill_n(&to[m * width + 2 * n], 2, from[m]);
        };
        store(lambda, column.inverse_lambda);
        for (int alias = 0; alias < 4; ++alias)
          store(y[alias], column.y[alias]);
      }
    return column;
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
