#pragma once

#include <oldroyd_spheres/base/dense_matrix.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /**
   * An approximation of a lone sphere's block of G = J Stokes^-1 J^T, with unit
   * viscosity and h = 1, that is cheap to solve with.
   */
  struct SphereBlock
  {
    /** Multiplies by G^-1 some vectors that follow each other in memory. */
    using Solver = std::function<void(double *vectors, unsigned int n_vectors)>;

    SphereBlock(const DenseMatrix &rigid_modes, Solver solver);

    Solver      solve;
    DenseMatrix rigid_response; ///< G^-1 K
    DenseMatrix resistance;     ///< K^T G^-1 K
  };

  /** The mobility of a lone node, which stands in for G in a plain block. */
  inline double
  plain_mobility(const double mass_coefficient)
  {
    return 1 / (4 + mass_coefficient);
  }

  /** No preconditioning at all, for vectors of @p size entries. */
  SphereBlock::Solver
  plain_solver(unsigned int size, double mobility);

  /** For multipliers that are confined to the range of @p Q. */
  SphereBlock::Solver
  confined_solver(const DenseMatrix &G, const DenseMatrix &Q);

  /** From the lower triangle of a @p G that may be only semidefinite. */
  SphereBlock::Solver
  factored_solver(const dealii::TransposeTable<float> &G);
} // namespace OldroydSpheres::internal
