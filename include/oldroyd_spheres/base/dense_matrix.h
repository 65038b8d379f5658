#pragma once

#include <deal.II/lac/lapack_full_matrix.h>

namespace OldroydSpheres::internal
{
  /** Stored column by column, and multiplied by BLAS. */
  using DenseMatrix = dealii::LAPACKFullMatrix<double>;

  /** The identity times @p factor. */
  DenseMatrix
  diagonal_matrix(unsigned int size, double factor);

  /** Copy a @p block into a larger matrix, from the given row and column on. */
  void
  insert(const DenseMatrix &block,
         unsigned int       row,
         unsigned int       column,
         DenseMatrix       &matrix);

  /** [A 0; 0 B], where A may be empty. */
  DenseMatrix
  block_diagonal(const DenseMatrix &A, const DenseMatrix &B);

  /** A B. */
  DenseMatrix
  product(const DenseMatrix &A, const DenseMatrix &B);

  /** A^T B. */
  DenseMatrix
  transposed_product(const DenseMatrix &A, const DenseMatrix &B);

  /** Solves with a symmetric positive definite matrix. */
  class Cholesky
  {
  public:
    /** Reads the lower triangle only. Throws unless it is positive definite. */
    explicit Cholesky(DenseMatrix &&matrix);

    DenseMatrix
    solve(DenseMatrix right_hand_sides) const;

  private:
    DenseMatrix factor;
  };
} // namespace OldroydSpheres::internal
