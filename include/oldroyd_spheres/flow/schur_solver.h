#pragma once

#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/discretization/lattice.h>
#include <oldroyd_spheres/discretization/symbols.h>
#include <oldroyd_spheres/flow/fftw.h>

#include <array>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Solves S p = d for the pressure's profiles across the gap, with the
   * S = B A^-1 B^T of pressure_schur_complement(). That matrix is dense, but
   * the work here grows only as nz log nz, and the memory as nz.
   *
   * If the fluid slipped along the walls, they would be mirrors, and cosines in
   * z would make S a diagonal matrix Lambda. Sticking takes a force on the
   * walls, along and across each of the wave's four aliases. So among the even
   * cosines, and among the odd ones,
   *
   *     S    = Lambda    - sum of v v^T  over those eight forces,
   *     S^-1 = Lambda^-1 + sum of y y^T  by Sherman and Morrison.
   */
  template <typename Number>
  class SchurSolver
  {
  public:
    static constexpr int n_forces = 8;

    /** For one wave number along x. Each is laid out as the profiles are. */
    struct Coefficients
    {
      std::vector<Number>                       inverse_lambda;
      std::array<std::vector<Number>, n_forces> y;
    };

    /** For this rank's share of the ny/2 @p waves along y. */
    SchurSolver(const Lattice &lattice, const Shares &waves);

    /** The four aliases of each of those waves, one alias after the other. */
    std::vector<PlaneWave>
    aliases(double theta_x) const;

    /** Fast enough for @p stokes coefficients that change with every step. */
    void
    make_coefficients(const std::vector<PlaneWave> &aliases,
                      const StokesCoefficients     &stokes,
                      Coefficients                 &column) const;

    /**
     * In place, for nz/2 + 1 levels of those complex waves. The wave that is
     * constant along the walls gets a mean of zero.
     */
    void
    solve(const Coefficients &column, Number *profiles);

  private:
    /** Fill `mirrored` past the upper wall, and transform it to `cosines`. */
    void
    transform();

    Shares waves;
    int    width; ///< The real numbers in a level.
    int    last;  ///< The level of the upper wall, and the highest cosine.

    LineTransform<Number> across_levels;
    Interleaved<Number>   mirrored, cosines, wall_forces;
  };
} // namespace OldroydSpheres::internal
