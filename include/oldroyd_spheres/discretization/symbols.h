#pragma once

#include <oldroyd_spheres/base/dense_matrix.h>
#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/discretization/stokes_coefficients.h>
#include <oldroyd_spheres/discretization/wave_block.h>

#include <array>
#include <cmath>

/**
 * @file
 * The Q1 operators of a uniform mesh are products of one-dimensional ones, and
 * each of those multiplies a wave exp(i theta j) by a number, its symbol.
 * Here h = 1. A is the viscous operator of StokesCoefficients, and B the
 * divergence onto the pressure mesh.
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
      , mean(std::cos(theta / 2))
      , difference(2 * std::sin(theta / 2))

    {
    }

    double mass;
    double stiffness;
    double derivative;   ///< Divided by i.
    double prolongation; ///< From the pressure mesh to the velocity mesh.
    double mean;         ///< The value in the middle of a cell.
    double difference;   ///< The derivative there, divided by i.
  };

  /** A wave in all three directions, far from the walls. */
  struct BulkWave
  {
    BulkWave(const Symbols            &x,
             const Symbols            &y,
             const Symbols            &z,
             const StokesCoefficients &coefficients);

    Matrix3 mobility; ///< A^-1, or zero where A is.
    Vector3 response; ///< A^-1 B^T, over i.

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
   * A wave along the walls, with any profile across the gap. Its velocity is a
   * WaveVector on each plane, and
   *
   *     B u / i = M_z (b.along along + b.across across) + b.normal D_z normal.
   *
   * A dense profile has the three parts of each of the planes 1 to nz - 1.
   */
  struct PlaneWave
  {
    PlaneWave(double theta_x, double theta_y);

    /** A^-1 times each column. */
    DenseMatrix
    solve(DenseMatrix profiles, const StokesCoefficients &coefficients) const;

    /** B^T, with a profile for each plane of the pressure. */
    DenseMatrix
    gradient(int nz) const;

    /** The x and y of the unit vector that `along` refers to. */
    std::array<double, 2> direction = {1, 0};

    /** See ViscousBlocks. The diagonal lacks the mass. */
    double diagonal, off_diagonal, mean, difference;

    WaveVector<double> b;
  };

  /**
   * S = B A^-1 B^T for one wave of the pressure mesh, which couples to the
   * phases (theta_x, theta_y) shifted by 0 or pi each.
   */
  DenseMatrix
  pressure_schur_complement(double                    theta_x,
                            double                    theta_y,
                            int                       nz,
                            const StokesCoefficients &coefficients);
} // namespace OldroydSpheres::internal
