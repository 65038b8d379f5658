#pragma once

// The pressure's solve by cosines, against its dense matrix.

#include <oldroyd_spheres/discretization/symbols.h>
#include <oldroyd_spheres/flow/schur_solver.h>

#include "tools.h"

/** Of S p = d, for all waves along y of a few along x. */
template <typename Number>
double
schur_residual(const Lattice &lattice, const StokesCoefficients &stokes)
{
  const int           n_levels = lattice.nz / 2 + 1, ny = lattice.ny;
  SchurSolver<Number> solver(lattice, Shares(lattice.ny / 2, 1, 0));
  Random              random(5);
  RelativeError       error;
  for (const double theta_x : {0., 2 * pi / lattice.nx, 1., pi / 2})
    {
      // A divergence adds up to zero.
      std::vector<Number> d(std::size_t(n_levels) * ny);
      for (unsigned int i = ny; i < d.size(); ++i)
        d[i % ny] -= d[i] = random.between(-1, 1);

      std::vector<Number>                        p = d;
      typename SchurSolver<Number>::Coefficients column;
      solver.make_coefficients(solver.aliases(theta_x), stokes, column);
      solver.solve(column, p.data());
      for (int i = 0; i < ny; ++i)
        {
          const int         wave = i / 2;
          const DenseMatrix S    = pressure_schur_complement(
            theta_x, 2 * pi * wave / ny, lattice.nz, stokes);
          for (int K = 0; K < n_levels; ++K)
            {
              double product = 0;
              for (int L = 0; L < n_levels; ++L)
                product += S(K, L) * p[L * ny + i];
              error.add(product, d[K * ny + i]);
            }
        }
    }
  return error.over_all_ranks();
}

inline void
test_schur_solver()
{
  for (const Lattice &lattice :
       {Lattice{400, 4, 4, 1}, Lattice{12, 10, 14, 1}, Lattice{8, 8, 200, 1}})
    {
      const std::string name =
        "pressure across " + std::to_string(lattice.nz) + " cells";
      check_error(name, schur_residual<double>(lattice, {}), 1e-11);
      check_error(name + ", with inertia",
                  schur_residual<double>(lattice, {3, 0}),
                  1e-10);
      check_error(name + ", with grad-div",
                  schur_residual<double>(lattice, {0, 80}),
                  1e-10);
      check_error(
        name + ", with both", schur_residual<double>(lattice, {3, 10}), 1e-10);
      check_error(
        name + ", in floats", schur_residual<float>(lattice, {0, 10}), 1e-4);
    }
}
