#include <oldroyd_spheres/base/dense_matrix.h>

#include <deal.II/lac/lapack_templates.h>

#include <algorithm>
#include <stdexcept>

namespace OldroydSpheres::internal
{
  using dealii::types::blas_int;

  DenseMatrix
  diagonal_matrix(const unsigned int size, const double factor)
  {
    DenseMatrix result(size);
    for (unsigned int i = 0; i < size; ++i)
      result(i, i) = factor;
    return result;
  }


  void
  insert(const DenseMatrix &block,
         const unsigned int row,
         const unsigned int column,
         DenseMatrix       &matrix)
  {
    for (unsigned int j = 0; j < block.n(); ++j)
      std::copy_n(&block(0, j), block.m(), &matrix(row, column + j));
  }


  DenseMatrix
  block_diagonal(const DenseMatrix &A, const DenseMatrix &B)
  {
    DenseMatrix result(A.m() + B.m(), A.n() + B.n());
    insert(A, 0, 0, result);
    insert(B, A.m(), A.n(), result);
    return result;
  }


  DenseMatrix
  product(const DenseMatrix &A, const DenseMatrix &B)
  {
    DenseMatrix result(A.m(), B.n());
    A.mmult(result, B);
    return result;
  }


  DenseMatrix
  transposed_product(const DenseMatrix &A, const DenseMatrix &B)
  {
    DenseMatrix result(A.n(), B.n());
    A.Tmmult(result, B);
    return result;
  }


  Cholesky::Cholesky(DenseMatrix &&matrix)
  {
    // The matrix class cannot be moved, but its table can be swapped.
    static_cast<dealii::TransposeTable<double> &>(factor).swap(matrix);
    const blas_int n    = factor.m();
    blas_int       info = 0;
    dealii::potrf("L", &n, &factor(0, 0), &n, &info);

    // No RunError, as other ranks may have other spheres.
    if (info != 0)
      throw std::runtime_error(
        "A sphere's mobility matrix is not positive definite. "
        "Raise Method/Point spacing.");
  }


  DenseMatrix
  Cholesky::solve(DenseMatrix right_hand_sides) const
  {
    const blas_int n = factor.m(), columns = right_hand_sides.n();
    blas_int       info = 0;
    dealii::potrs(
      "L", &n, &columns, &factor(0, 0), &n, &right_hand_sides(0, 0), &n, &info);
    return right_hand_sides;
  }
} // namespace OldroydSpheres::internal
