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
    /** The mobility of a lone node, which stands in for G in a plain block. */
    static constexpr double plain_mobility = 0.25;

    /** A plain block, which is no preconditioning at all. */
    explicit SphereBlock(const DenseMatrix &rigid_modes);

    /** From the lower triangle of G. */
    SphereBlock(const DenseMatrix &rigid_modes, DenseMatrix &&G);

    /** For multipliers that are confined to the range of @p basis. */
    SphereBlock(const DenseMatrix &rigid_modes,
                const DenseMatrix &G,
                const DenseMatrix &basis);

    /** Overwrite vectors that follow each other in memory. */
    void
    solve(double *vectors, unsigned int n_vectors) const;


    DenseMatrix rigid_response; ///< G^-1 K
    DenseMatrix resistance;     ///< K^T G^-1 K

  private:
    void
    respond_to(const DenseMatrix &rigid_modes);

    std::optional<Cholesky> factor;

    /**
     * Q, and (Q^T G Q)^-1 Q^T. The slip outside the range of Q never vanishes,
     * and round-off in their product would let it into the multipliers.
     */
    DenseMatrix basis;
    DenseMatrix to_coefficients;
  };
} // namespace OldroydSpheres::internal
