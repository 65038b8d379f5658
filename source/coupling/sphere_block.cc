
#include <oldroyd_spheres/coupling/sphere_block.h>

#include <deal.II/lac/lapack_templates.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Y = A X, for columns in plain memory. */
    void
    multiply(const DenseMatrix            &A,
             const double                 *X,
             const dealii::types::blas_int n_columns,
             double                       *Y)
    {
      const dealii::types::blas_int m = A.m(), n = A.n(), stride = 1;
      const double                  one = 1, zero = 0;
      if (n_columns == 1)
        dealii::gemv(
          "N", &m, &n, &one, &A(0, 0), &m, X, &stride, &zero, Y, &stride);
      else
        dealii::gemm("N",
                     "N",
                     &m,
                     &n_columns,
                     &n,
                     &one,
                     &A(0, 0),
                     &m,
                     X,
                     &n,
                     &zero,
                     Y,
                     &m);
    }
  } // namespace


  SphereBlock::SphereBlock(const DenseMatrix &rigid_modes)
  {
    respond_to(rigid_modes);
  }


  SphereBlock::SphereBlock(const DenseMatrix &rigid_modes, DenseMatrix &&G)
  {
    // Inside a sphere, the pressure and the multiplier trade off, so the block
    // may be only semidefinite.
    for (unsigned int i = 0; i < G.m(); ++i)
      G(i, i) *= 1 + 1e-5;
    factor.emplace(std::move(G));
    if (!factor->succeeded())
      factor.reset();
    respond_to(rigid_modes);
  }


  SphereBlock::SphereBlock(const DenseMatrix &rigid_modes,
                           const DenseMatrix &G,
                           const DenseMatrix &basis)
    : basis(basis)
    , to_coefficients(
        Cholesky(transposed_product(basis, product(G, basis)))
          .solve(transposed_product(basis, diagonal_matrix(G.m(), 1))))
  {
    respond_to(rigid_modes);
  }


  void
  SphereBlock::respond_to(const DenseMatrix &rigid_modes)
  {
    rigid_response = rigid_modes;
    solve(&rigid_response(0, 0), 6);
    resistance = transposed_product(rigid_modes, rigid_response);
  }


  void
  SphereBlock::solve(double *vectors, const unsigned int n_vectors) const
  {
    if (factor)
      factor->solve(vectors, n_vectors);
    else if (basis.m() > 0)
      {
        std::vector<double> coefficients(std::size_t(basis.n()) * n_vectors);
        multiply(to_coefficients, vectors, n_vectors, coefficients.data());
        multiply(basis, coefficients.data(), n_vectors, vectors);
      }
    else
      std::for_each_n(vectors,
                      rigid_response.m() * n_vectors,
                      [](double &value) { value /= plain_mobility; });
  }
} // namespace OldroydSpheres::internal
