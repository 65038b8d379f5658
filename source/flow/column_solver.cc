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
    , schur(lattice, shares.waves)
    , along_y(tiles)
    , work(lattice.nz, block)
  {
    const Shares &own = shares.columns;
    for (int c = own.begin(own.me); c < own.begin(own.me + 1); ++c)
      columns.push_back(make_column(shares.wave_numbers[c]));
  }


  template <typename Number>
  typename ColumnSolver<Number>::Column
  ColumnSolver<Number>::make_column(const int wave_number) const
  {
    const double theta_x = 2 * pi * wave_number / lattice.nx;

    Column column{wave_number, schur.aliases(theta_x), {}, {}, {}};
    for (int i = 0; i < 4 * block; ++i)
      {
        const int    alias = i / block;
        const int    n = shares.waves.begin(shares.waves.me) + i % block / 2;
        const double x = theta_x + (alias < 2 ? 0 : pi);
        const double y = 2 * pi * n / lattice.ny + alias % 2 * pi;
        column.prolongation.push_back(Symbols(x).prolongation *
                                      Symbols(y).prolongation);
      }
    return column;
  }


  template <typename Number>
  void
  ColumnSolver<Number>::set_coefficients(const StokesCoefficients &new_stokes)
  {
    if (std::exchange(stokes, new_stokes) == new_stokes)
      return;
    for (Column &column : columns)
      {
        column.sweeps = {column.waves, new_stokes};
        schur.make_coefficients(column.waves, new_stokes, column.schur);
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::copy_coefficients(const ColumnSolver<double> &solver)
  {
    AssertDimension(columns.size(), solver.columns.size());
    if (std::exchange(stokes, solver.stokes) == solver.stokes)
      return;
    const auto round = [](const std::vector<double> &from,
                          std::vector<Number>       &to) {
      to.assign(from.begin(), from.end());
    };
    for (std::size_t c = 0; c < columns.size(); ++c)
      {
        const auto &from = solver.columns[c];
        Column     &to   = columns[c];
        to.sweeps        = {to.waves, stokes.value()};
        round(from.schur.inverse_lambda, to.schur.inverse_lambda);
        for (unsigned int force = 0; force < from.schur.y.size(); ++force)
          round(from.schur.y[force], to.schur.y[force]);
      }
  }


  template <typename Number>
  const Number *
  ColumnSolver<Number>::find_pressure(const Forces forces, const int c)
  {
    const Column &column = columns[c];
    for (int component = 0; component < 3; ++component)
      along_y.transform(
        forces, c, component, [&](const int k, const Number *f) {
          if (component < 2)
            std::copy_n(f, 4 * block, work.velocity(k, component));
          else
            column.sweeps.eliminate_force(k, f, work);
        });

    column.sweeps.find_divergence(work);
    if (block > 0) // A team may have more members than waves.
      schur.solve(column.schur, work.pressure(0));
    return work.pressure(0);
  }


  template <typename Number>
  void
  ColumnSolver<Number>::solve(const Forces  forces,
                              const Results velocities,
                              const int     n_waves)
  {
    [[maybe_unused]] const FlushDenormals flush;

    for (int c = 0; c < int(columns.size()); ++c)
      {
        if (columns[c].wave_number >= n_waves)
          {
            for (RowSpectrum<Number> *const velocity : velocities)
              if (velocity != nullptr)
                velocity->clear(c);
            continue;
          }

        const WaveSweeps<Number> &sweeps = columns[c].sweeps;
        find_pressure(forces, c);
        sweeps.eliminate_gradient(work);
        for (int component = 0; component < 3; ++component)
          {
            const auto fill = [&](const int k, Number *const waves) {
              if (component == 0)
                sweeps.substitute(k, work);
              if (waves != nullptr)
                sweeps.get_component(component, k, work, waves);
            };
            along_y.transform_back(fill, c, component, velocities);
          }
      }
  }


  template <typename Number>
  void
  ColumnSolver<Number>::solve_for_pressure(const Forces         forces,
                                           RowSpectrum<Number> &result)
  {
    for (int c = 0; c < int(columns.size()); ++c)
      {
        // The pressure is i p.
        const Number *const p          = find_pressure(forces, c);
        const auto          prolongate = [&](const int k, Number *const waves) {
          const Number *const below = p + k / 2 * block;
          const Number *const above = p + (k + 1) / 2 * block;
          for (int i = 0; i < 4 * block && waves != nullptr; ++i)
            {
              const int other_part = (i ^ 1) % block;
              waves[i] = (i % 2 == 0 ? -1 : 1) * columns[c].prolongation[i] *
                         (below[other_part] + above[other_part]) / 2;
            }
        };
        for (int component = 0; component < 3; ++component)
          along_y.transform_back(prolongate, c, component, {&result});
      }
  }


  template class ColumnSolver<float>;
  template class ColumnSolver<double>;
} // namespace OldroydSpheres::internal
