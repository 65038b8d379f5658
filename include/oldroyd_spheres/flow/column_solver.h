#pragma once

#include <oldroyd_spheres/flow/row_spectrum.h>
#include <oldroyd_spheres/flow/schur_solver.h>

namespace OldroydSpheres::internal
{
  /**
   * Inverts the Stokes operator exactly, with unit viscosity and h = 1, one
   * column at a time so that all of it happens in cache:
   *
   *     transform in y;  u = A^-1 f;  p = -S^-1 B u;  u += A^-1 B^H p;  back.
   *
   * After the transform, a plane is four blocks of ny/2 complex numbers. Entry
   * n of each block is one of the four aliases of the pressure's wave n.
   * symbols.h has the operators.
   */
  template <typename Number>
  class ColumnSolver
  {
  public:
    using Forces = std::initializer_list<const RowSpectrum<Number> *>;

    ColumnSolver(const Lattice &lattice, MPI_Comm communicator);

    /** The forces add up, and may be null. One of them may take the result. */
    void
    solve(Forces forces, RowSpectrum<Number> &velocity);

    /** The pressure at the velocity nodes, as the result's first component. */
    void
    solve_for_pressure(Forces forces, RowSpectrum<Number> &result);

  private:
    /** A column's operators, with an entry for each real number of a plane. */
    struct Coefficients
    {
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

    /** The downward sweep of the tridiagonal solve at plane k, in place. */
    void
    eliminate(const Coefficients &column, Interleaved<Number> &field, int k);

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
      return &field[std::size_t(k + 2) * width];
    }

    /** The pressure has one. */
    Number *
    level(Interleaved<Number> &field, const int K)
    {
      return &field[std::size_t(K + 1) * lattice.ny];
    }

    Lattice lattice;
    int     width;    ///< The real numbers in a plane.
    int     n_levels; ///< The planes of the pressure mesh.

    SchurSolver<Number>       schur;
    std::vector<Coefficients> coefficients;
    LineTransform<Number>     forward, backward;

    std::array<Interleaved<Number>, 3> u;
    Interleaved<Number>                correction, inverse_pivots;
    Interleaved<Number>                p, i_times_p;
    Interleaved<Number>                scratch, sum;
  };
} // namespace OldroydSpheres::internal
