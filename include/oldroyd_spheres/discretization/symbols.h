#pragma once

#include <oldroyd_spheres/base/dense_matrix.h>

#include <array>
#include <cmath>

/**
 * @file
 * The Q1 operators of a uniform mesh are products of one-dimensional ones, and
 * each of those multiplies a wave exp(i theta j) by a number, its symbol.
 * Here h = 1.
 *
 * Inertia adds a `mass_coefficient` to the diagonal of the Laplacian A. It is
 * the density times h^2, over the viscosity and about the step.
 */

namespace OldroydSpheres::internal
{
  /** The one-dimensional symbols at the phase theta per velocity cell. */
  struct Symbols
  {
    explicit Symbols(const double theta)
      : mass((2 + std::cos(theta)) / 3)
      , stiffness(2 - 2 * std::cos(theta))
      , derivative(std::sin(theta))
      , prolongation(1 + std::cos(theta))
    {
    }

    double mass;
    double stiffness;
    double derivative;   ///< Divided by i.
    double prolongation; ///< From the pressure mesh to the velocity mesh.
  };

  /** A wave in all three directions, far from the walls. */
  struct BulkWave
  {
    BulkWave(const Symbols &x,
             const Symbols &y,
             const Symbols &z,
             double         mass_coefficient = 0);

    double                laplacian;
    std::array<double, 3> divergence; ///< Onto the pressure mesh, over i.

    /** Its share of B A^-1 B^T. Eight waves alias on the pressure mesh. */
    double schur_term;
  };

  /**
   * The rows of the one-dimensional mass and derivative matrices that take
   * velocity planes 2K - 2, ..., 2K + 2 to pressure plane K.
   */
  inline constexpr std::array<double, 5>
    wall_normal_mass       = {1. / 12, 1. / 2, 5. / 6, 1. / 2, 1. / 12},
    wall_normal_derivative = {-1. / 4, -1. / 2, 0, 1. / 2, 1. / 4};

  /**
   * A wave along the walls, with any profile across the gap. Its Laplacian A is
   * tridiagonal in z, and its divergence is
   * B = (i b_x M_z, i b_y M_z, b_z D_z).
   */
  struct PlaneWave
  {
    PlaneWave(double theta_x, double theta_y, double mass_coefficient = 0);

    /** Solve with A for each column, which holds planes 1 to nz - 1. */
    void
    invert_laplacian(DenseMatrix &profiles) const;

    double                diagonal;
    double                off_diagonal;
    std::array<double, 3> b;
  };

  /** M_z^T or D_z^T: a column of interior planes for each pressure plane. */
  DenseMatrix
  wall_normal_transpose(const std::array<double, 5> &row, int nz);

  /**
   * S = B A^-1 B^T for one wave of the pressure mesh, which couples to the
   * phases (theta_x, theta_y) shifted by 0 or pi each.
   */
  DenseMatrix
  pressure_schur_complement(double theta_x,
                            double theta_y,
                            int    nz,
                            double mass_coefficient = 0);
} // namespace OldroydSpheres::internal
