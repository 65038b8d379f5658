#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/sphere_block.h>

#include <deal.II/lac/lapack_templates.h>

namespace OldroydSpheres::internal
{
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
    : inverse(multipliers_for(diagonal_matrix(G.m(), 1), G, basis))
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
    const dealii::types::blas_int n = rigid_response.m(), columns = n_vectors;
    double *const                 end = vectors + std::size_t(n) * n_vectors;

    if (factor)
      factor->solve(vectors, n_vectors);
    else if (inverse.m() > 0)
      {
        const std::vector<double> copy(vectors, end);
        const double              one = 1, zero = 0;
        if (n_vectors == 1)
          dealii::gemv("N",
                       &n,
                       &n,
                       &one,
                       &inverse(0, 0),
                       &n,
                       copy.data(),
                       &columns,
                       &zero,
                       vectors,
                       &columns);
        else
          dealii::gemm("N",
                       "N",
                       &n,
                       &columns,
                       &n,
                       &one,
                       &inverse(0, 0),
                       &n,
                       copy.data(),
                       &n,
                       &zero,
                       vectors,
                       &n);
      }
    else
      std::for_each(
        vectors, end, [](double &value) { value /= plain_mobility; });
  }
} // namespace OldroydSpheres::internal
