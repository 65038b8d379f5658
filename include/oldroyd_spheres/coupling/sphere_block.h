#pragma once

#include <oldroyd_spheres/base/dense_matrix.h>

#include <optional>

namespace OldroydSpheres::internal
{
  /**
   * An approximation of a lone sphere's block of G = J Stokes^-1 J^T, with unit
   * viscosity and h = 1, that is cheap to solve with.
   */
  class SphereBlock
  {
  public:
    /** A multiple of the identity, which is no preconditioning at all. */
    explicit SphereBlock(const DenseMatrix &rigid_modes);

    SphereBlock(const DenseMatrix &rigid_modes, DenseMatrix &&mobility);

    /** Overwrite vectors that follow each other in memory. */
    void
    solve(double *vectors, unsigned int n_vectors) const;

    /** Store the inverse, which is faster for a block that lasts. */
    void
    invert();

    DenseMatrix rigid_response; ///< G^-1 K
    DenseMatrix resistance;     ///< K^T G^-1 K

  private:
    void
    respond_to(const DenseMatrix &rigid_modes);

    std::optional<Cholesky> factor;
    DenseMatrix             inverse;
  };
} // namespace OldroydSpheres::internal
