#pragma once

#include <oldroyd_spheres/flow/plane_transform.h>
#include <oldroyd_spheres/flow/schur_solver.h>
#include <oldroyd_spheres/flow/wave_sweeps.h>

#include <limits>
#include <optional>

namespace OldroydSpheres::internal
{
  /**
   * Inverts the Stokes operator exactly, with unit viscosity and h = 1, one
   * column at a time so that all of it happens in cache:
   *
   *     transform in y;  p = -S^-1 B A^-1 f;  u = A^-1 (f + B^T p);  back.
   *
   * Planes are laid out as PlaneTransform has them, and symbols.h has the
   * operators.
   */
  template <typename Number>
  class ColumnSolver
  {
  public:
    using Forces = typename PlaneTransform<Number>::Forces;

    using Results = typename PlaneTransform<Number>::Results;

    explicit ColumnSolver(const Tiles &tiles);

    /** It must come before the first solve. */
    void
    set_coefficients(const StokesCoefficients &new_stokes);

    /** The same, by rounding what a @p solver has already worked out. */
    void
    copy_coefficients(const ColumnSolver<double> &solver);

    /**
     * The forces add up, and may be null. They may be among the results. They
     * may promise to hold only the first @p n_waves along x.
     */
    void
    solve(Forces  forces,
          Results velocities,
          int     n_waves = std::numeric_limits<int>::max());

    /** The pressure at the velocity nodes, as the result's first component. */
    void
    solve_for_pressure(Forces forces, RowSpectrum<Number> &result);

  private:
    template <typename>
    friend class ColumnSolver;

    struct Column
    {
      int                    wave_number;
      std::vector<PlaneWave> waves; ///< For each complex number of a plane.
      WaveSweeps<Number>     sweeps;
      std::vector<Number>    prolongation; ///< For each real number.
      typename SchurSolver<Number>::Coefficients schur;
    };

    Column
    make_column(int wave_number) const;

    /** Leaves the first sweep of A^-1 f in `work`, and returns p. */
    const Number *
    find_pressure(Forces forces, int column);

    Lattice      lattice;
    ColumnShares shares;
    int          block; ///< The real numbers in a plane of the pressure.

    std::optional<StokesCoefficients> stokes;

    SchurSolver<Number>    schur;
    std::vector<Column>    columns;
    PlaneTransform<Number> along_y;

    typename WaveSweeps<Number>::Workspace work;
  };
} // namespace OldroydSpheres::internal
