#include <oldroyd_spheres/discretization/symbols.h>
#include <oldroyd_spheres/flow/column_solver.h>
#include <utility>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Short waves die out within a few planes, and denormals are slow. */
    class FlushDenormals
    {
#ifdef __SSE__
    public:
      FlushDenormals() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }

      ~FlushDenormals() { _MM_SET_FLUSH_ZERO_MODE(earlier); }

    private:
      unsigned int earlier = _MM_GET_FLUSH_ZERO_MODE();
#endif
    };
  } // namespace


  template <typename Number>
  ColumnSolver<Number>::ColumnSolver(const Tiles &tiles)
    : lattice(tiles.lattice)
    , shares(tiles)
    , block(2 * shares.waves.size(shares.waves.me))
    , width(4 * block)
    , n_levels(lattice.nz / 2 + 1)
    , schur(lattice, shares.waves)
    , along_y(tiles)
    , p((n_levels + 2) * block)
    , i_times_p(p.size())
  {
    for (auto *field : {&u[0], &u[1], &u[2], &correction, &inverse_pivots})
      field->resize(std::size_t(lattice.nz + 5) * width);

    const Shares &columns = shares.columns;
    for (int c = columns.begin(columns.me); c < columns.begin(columns.me + 1);
         ++c)
      coefficients.push_back(make_coefficients(c));
  }


  template <typename Number>
  typename ColumnSolver<Number>::Coefficients
  ColumnSolver<Number>::make_coefficients(const int wave_number) const
  {
    const double theta_x = 2 * pi * wave_number / lattice.nx;

    Coefficients column;
    column.waves = schur.aliases(theta_x);
    for (int i = 0; i < width; ++i)
      {
        const int    alias = i / block;
        const int    n = shares.waves.begin(shares.waves.me) + i % block / 2;
        const double x = theta_x + (alias < 2 ? 0 : pi);
        const double y = 2 * pi * n / lattice.ny + alias % 2 * pi;
        const PlaneWave &wave = column.waves[i / 2];
        column.diagonal.push_back(wave.diagonal);
        column.off_diagonal.push_back(wave.off_diagonal);
        column.prolongation.push_back(Symbols(x).prolongation *
                                      Symbols(y).prolongation);
        for (unsigned int c = 0; c < 3; ++c)
          column.b[c].push_back(wave.b[c]);
      }
    schur.make_coefficients(column.waves, 0, column.schur);
    return column;
  }


  template <typename Number>
  void
  ColumnSolver<Number>::set_mass_coefficient(const double new_mass_coefficient)
  {
    if (std::exchange(mass_coefficient, new_mass_coefficient) ==
        new_mass_coefficient)
      return;
    for (Coefficients &column : coefficients)
      {
        for (int i = 0; i < width; ++i)
          column.diagonal[i] = column.waves[i / 2].diagonal + mass_coefficient;
        schur.make_coefficients(column.waves, mass_coefficient, column.schur);
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::copy_mass_coefficient(
    const ColumnSolver<double> &solver)
  {
    AssertDimension(coefficients.size(), solver.coefficients.size());
    if (std::exchange(mass_coefficient, solver.mass_coefficient) ==
        solver.mass_coefficient)
      return;
    const auto round = [](const std::vector<double> &from,
                          std::vector<Number>       &to) {
      std::copy(from.begin(), from.end(), to.begin());
    };
    for (std::size_t c = 0; c < coefficients.size(); ++c)
      {
        const auto   &from = solver.coefficients[c];
        Coefficients &to   = coefficients[c];
        round(from.diagonal, to.diagonal);
        round(from.schur.inverse_lambda, to.schur.inverse_lambda);
        for (int alias = 0; alias < 4; ++alias)
          round(from.schur.y[alias], to.schur.y[alias]);
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::factor_laplacian(const Coefficients &column)
  {
    const Number *const diagonal = column.diagonal.data();
    const Number *const off      = column.off_diagonal.data();

    // A is tridiagonal: 1 / pivot_k = diagonal - off^2 pivot_(k-1).
    for (int k = 1; k < lattice.nz; ++k)
      {
        Number *const       pivot = plane(inverse_pivots, k);
        const Number *const below = pivot - width;
#pragma omp simd
        for (int i = 0; i < width; ++i)
          pivot[i] = 1 / (diagonal[i] - off[i] * off[i] * below[i]);
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::eliminate(const Coefficients  &column,
                                  const Number *const  f,
                                  Interleaved<Number> &field,
                                  const int            k)
  {
    const Number *const off   = column.off_diagonal.data();
    const Number *const pivot = plane(inverse_pivots, k);
    Number *const v = plane(field, k), *const below = v - width;
#pragma omp simd
    for (int i = 0; i < width; ++i)
      v[i] = (f[i] - off[i] * below[i]) * pivot[i];
  }


  template <typename Number>
  void
  ColumnSolver<Number>::substitute(const Coefficients  &column,
                                   Interleaved<Number> &field,
                                   const int            k)
  {
    const Number *const off   = column.off_diagonal.data();
    const Number *const pivot = plane(inverse_pivots, k);
    Number *const v = plane(field, k), *const above = v + width;
#pragma omp simd
    for (int i = 0; i < width; ++i)
      v[i] -= off[i] * pivot[i] * above[i];
  }


  template <typename Number>
  void
  ColumnSolver<Number>::add_divergence(const Coefficients &column,
                                       const int           component)
  {
    // B u / i = b_x M_z u_x + b_y M_z u_y - i b_z D_z u_z, summed over aliases.
    // The last term is collected apart, in i_times_p.
    const auto &row = component < 2 ? wall_normal_mass : wall_normal_derivative;
    const Number r0 = row[0], r1 = row[1], r2 = row[2], r3 = row[3],
                 r4 = row[4];
    const int w = width, n = block;

    for (int K = 0; K < n_levels; ++K)
      for (int alias = 0; alias < 4; ++alias)
        {
          Number *const       d = level(component < 2 ? p : i_times_p, K);
          const Number *const b = column.b[component].data() + alias * n;
          const Number *const v = plane(u[component], 2 * K) + alias * n;
#pragma omp simd
          for (int i = 0; i < n; ++i)
            d[i] += b[i] * (r0 * v[i - 2 * w] + r1 * v[i - w] + r2 * v[i] +
                            r3 * v[i + w] + r4 * v[i + 2 * w]);
        }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::invert_schur_complement(const Coefficients &column)
  {
    // p = -S^-1 (d - i e), with d and e as add_divergence() left them.
    Number *const d = level(p, 0), *const e = level(i_times_p, 0);
    const int n = n_levels * block;
#pragma omp simd
    for (int i = 0; i < n; i += 2)
      {
        d[i]     = -d[i] - e[i + 1];
        d[i + 1] = -d[i + 1] + e[i];
      }
    if (block > 0) // A team may have more members than waves.
      schur.solve(column.schur, d);
#pragma omp simd
    for (int i = 0; i < n; i += 2)
      {
        e[i]     = -d[i + 1];
        e[i + 1] = d[i];
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::gradient(const Coefficients &column,
                                 const int           component,
                                 const int           k,
                                 Number             *result)
  {
    // The adjoint of add_divergence(). Up to three levels reach a plane.
    const auto &row = component < 2 ? wall_normal_mass : wall_normal_derivative;
    const bool  is_odd = k % 2 == 1;
    const Number below = is_odd ? 0 : row[4], here = row[is_odd ? 3 : 2],
                 above = row[is_odd ? 1 : 0];

    const int           n = block;
    const Number *const q = level(component < 2 ? p : i_times_p, k / 2);
    const Number *const b = column.b[component].data();
#pragma omp simd
    for (int i = 0; i < n; ++i)
      {
        const Number value = below * q[i - n] + here * q[i] + above * q[i + n];
        for (int alias = 0; alias < 4; ++alias)
          result[alias * n + i] = b[alias * n + i] * value;
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::find_pressure(const Forces forces, const int c)
  {
    const Coefficients &column = coefficients[c];
    factor_laplacian(column);
    std::fill(p.begin(), p.end(), 0);
    std::fill(i_times_p.begin(), i_times_p.end(), 0);

    for (int component = 0; component < 3; ++component)
      {
        along_y.transform(
          forces, c, component, [&](const int k, const Number *f) {
            eliminate(column, f, u[component], k);
          });
        for (int k = lattice.nz - 2; k > 0; --k)
          substitute(column, u[component], k);
        add_divergence(column, component);
      }
    invert_schur_complement(column);
  }


  template <typename Number>
  void
  ColumnSolver<Number>::solve(const Forces         forces,
                              RowSpectrum<Number> &velocity)
  {
    [[maybe_unused]] const FlushDenormals flush;

    for (int c = 0; c < int(coefficients.size()); ++c)
      {
        const Coefficients &column = coefficients[c];
        find_pressure(forces, c);
        for (int component = 0; component < 3; ++component)
          {
            for (int k = 1; k < lattice.nz; ++k)
              {
                gradient(column, component, k, plane(correction, k));
                eliminate(column, plane(correction, k), correction, k);
              }
            const auto add_correction = [&](const int k, Number *const sum) {
              substitute(column, correction, k);
              if (sum != nullptr)
                std::transform(plane(correction, k),
                               plane(correction, k + 1),
                               plane(u[component], k),
                               sum,
                               std::plus<>());
            };
            along_y.transform_back(add_correction, c, component, velocity);
          }
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::solve_for_pressure(const Forces         forces,
                                           RowSpectrum<Number> &result)
  {
    for (int c = 0; c < int(coefficients.size()); ++c)
      {
        find_pressure(forces, c);
        const auto prolongate = [&](const int k, Number *const waves) {
          const Number *const below = level(i_times_p, k / 2);
          const Number *const above = level(i_times_p, (k + 1) / 2);
          for (int i = 0; i < width && waves != nullptr; ++i)
            waves[i] = coefficients[c].prolongation[i] *
                       (below[i % block] + above[i % block]) / 2;
        };
        for (int component = 0; component < 3; ++component)
          along_y.transform_back(prolongate, c, component, result);
      }
  }


  template class ColumnSolver<float>;
  template class ColumnSolver<double>;
} // namespace OldroydSpheres::internal
