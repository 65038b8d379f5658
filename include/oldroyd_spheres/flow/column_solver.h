#pragma once

#include <oldroyd_spheres/flow/plane_transform.h>
#include <oldroyd_spheres/flow/schur_solver.h>

namespace OldroydSpheres::internal
{
  /**
   * Inverts the Stokes operator exactly, with unit viscosity and h = 1, one
   * column at a time so that all of it happens in cache:
   *
   *     transform in y;  u = A^-1 f;  p = -S^-1 B u;  u += A^-1 B^H p;  back.
   *
   * Planes are laid out as PlaneTransform has them, and symbols.h has the
   * operators.
   */
  template <typename Number>
  class ColumnSolver
  {
  public:
    using Forces = typename PlaneTransform<Number>::Forces;

    explicit ColumnSolver(const Tiles &tiles);

    /** Of the Laplacian: see symbols.h. It is zero at first. */
    void
    set_mass_coefficient(double new_mass_coefficient);

    /** The same, by rounding what a @p solver has already worked out. */
    void
    copy_mass_coefficient(const ColumnSolver<double> &solver);

    /** The forces add up, and may be null. One of them may take the result. */
    void
    solve(Forces forces, RowSpectrum<Number> &velocity);

    /** The pressure at the velocity nodes, as the result's first component. */
    void
    solve_for_pressure(Forces forces, RowSpectrum<Number> &result);

  private:
    template <typename>
    friend class ColumnSolver;

    /** A column's operators, with an entry for each real number of a plane. */
    struct Coefficients
    {
      std::vector<PlaneWave>
        waves; ///< For each complex number, without the mass coefficient.
      std::vector<Number>                diagonal, off_diagonal, prolongation;
      std::array<std::vector<Number>, 3> b;

      typename SchurSolver<Number>::Coefficients schur;
    };

    Coefficients
    make_coefficients(int wave_number) const;

    /** u = A^-1 f, and p = -S^-1 B u / i. */
    void
    find_pressure(Forces forces, int column);

    void
    factor_laplacian(const Coefficients &column);

    /** The downward sweep of the tridiagonal solve, from plane k of @p f. */
    void
    eliminate(const Coefficients  &column,
              const Number        *f,
              Interleaved<Number> &field,
              int                  k);

    /** The upward sweep. */
    void
    substitute(const Coefficients &column, Interleaved<Number> &field, int k);

    void
    add_divergence(const Coefficients &column, int component);

    void
    invert_schur_complement(const Coefficients &column);

    /** Plane k of B^H p, for one component. */
    void
    gradient(const Coefficients &column, int component, int k, Number *result);

    /** Fields have two planes of zeros past each wall. */
    Number *
    plane(Interleaved<Number> &field, const int k)
    {
      return field.data() + std::size_t(k + 2) * width;
    }

    /** The pressure has one. */
    Number *
    level(Interleaved<Number> &field, const int K)
    {
      return field.data() + std::size_t(K + 1) * block;
    }

    Lattice      lattice;
    ColumnShares shares;
    int          block;    ///< The real numbers in a plane of the pressure.
    int          width;    ///< Those in a plane of the velocity.
    int          n_levels; ///< The planes of the pressure mesh.

    double mass_coefficient = 0;

    SchurSolver<Number>       schur;
    std::vector<Coefficients> coefficients;
    PlaneTransform<Number>    along_y;

    std::array<Interleaved<Number>, 3> u;
    Interleaved<Number>                correction, inverse_pivots;
    Interleaved<Number>                p, i_times_p;
  };
} // namespace OldroydSpheres::internal
