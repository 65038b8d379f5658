#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/sphere_block.h>

#include <deal.II/lac/lapack_templates.h>

#include <memory>
#include <stdexcept>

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

    using Factor = dealii::TransposeTable<float>;

    /** L in L L^T = G + shift diag G, or null if there is none. */
    std::shared_ptr<const Factor>
    shifted_factor(const dealii::TransposeTable<float> &G, const float shift)
    {
      const auto                    L = std::make_shared<Factor>(G);
      const dealii::types::blas_int n = G.n_rows();
      for (int i = 0; i < n; ++i)
        (*L)(i, i) *= 1 + shift;

      dealii::types::blas_int info = 0;
      dealii::potrf("L", &n, &(*L)(0, 0), &n, &info);
      return info == 0 ? L : nullptr;
    }

    /**
     * x = (L L^T)^-1 x. LAPACK would round x to floats as well, and conjugate
     * gradients need a preconditioner that is linear to the last digits.
     */
    void
    substitute(const Factor &L, double *x)
    {
      const int n = int(L.n_rows());
      for (int j = 0; j < n; ++j)
        {
          const float *column = &L(0, j);
          const double x_j    = x[j] /= column[j];
          for (int i = j + 1; i < n; ++i)
            x[i] -= column[i] * x_j;
        }
      for (int j = n - 1; j >= 0; --j)
        {
          const float *column = &L(0, j);
          double       sum    = 0;
#pragma omp simd reduction(+ : sum)
          for (int i = j + 1; i < n; ++i)
            sum += column[i] * x[i];
          x[j] = (x[j] - sum) / column[j];
        }
    }
  } // namespace


  SphereBlock::SphereBlock(const DenseMatrix &rigid_modes, Solver solver)
    : solve(std::move(solver))
    , rigid_response(rigid_modes)
  {
    solve(&rigid_response(0, 0), 6);
    resistance = transposed_product(rigid_modes, rigid_response);
  }


  SphereBlock::Solver
  plain_solver(const unsigned int size, const double mobility)
  {
    return [=](double *vectors, const unsigned int n_vectors) {
      std::for_each_n(
        vectors, size * n_vectors, [=](double &value) { value /= mobility; });
    };
  }


  SphereBlock::Solver
  confined_solver(const DenseMatrix &G, const DenseMatrix &Q)
  {
    // Q and (Q^T G Q)^-1 Q^T stay apart. The slip outside the range of Q never
    // vanishes, and round-off in their product would let it into the
    // multipliers.
    return
      [Q, to_coefficients = coefficients_for(diagonal_matrix(G.m(), 1), G, Q)](
        double *vectors, const unsigned int n_vectors) {
        std::vector<double> coefficients(std::size_t(Q.n()) * n_vectors);
        multiply(to_coefficients, vectors, n_vectors, coefficients.data());
        multiply(Q, coefficients.data(), n_vectors, vectors);
      };
  }


  SphereBlock::Solver
  factored_solver(const dealii::TransposeTable<float> &G)
  {
    // Inside a sphere, the pressure and the multiplier trade off. The shift
    // lifts those modes above round-off.
    for (const float shift : {1e-5F, 1e-4F, 1e-3F})
      if (const std::shared_ptr<const Factor> L = shifted_factor(G, shift))
        return [L](double *vectors, const unsigned int n_vectors) {
          for (std::size_t v = 0; v < n_vectors; ++v)
            substitute(*L, vectors + v * L->n_rows());
        };


    // No StepError, which all ranks must throw: only this one has the block.
    throw std::runtime_error(
      "A sphere's mobility matrix is not positive definite. "
      "Raise Method/Point spacing.");
  }
} // namespace OldroydSpheres::internal
