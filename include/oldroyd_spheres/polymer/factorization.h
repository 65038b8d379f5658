#pragma once

#include <oldroyd_spheres/polymer/symmetric.h>

#include <cmath>

/**
 * @file
 * C = A A^T. Whatever errors transport makes in A, the product cannot have a
 * negative eigenvalue. A is lower triangular, and is stored as the lower half
 * of a Symmetric: `xy` is its entry in row y and column x.
 */

namespace OldroydSpheres::internal
{
  /** Cholesky's. It holds NaN unless C is positive definite. */
  inline Symmetric
  factor_of(const Symmetric &C)
  {
    Symmetric A;
    A.xx                   = std::sqrt(C.xx);
    const double over_A_xx = 1 / A.xx;
    A.xy                   = C.xy * over_A_xx;
    A.xz                   = C.xz * over_A_xx;
    A.yy                   = std::sqrt(C.yy - A.xy * A.xy);
    A.yz                   = (C.yz - A.xy * A.xz) / A.yy;
    A.zz                   = std::sqrt(C.zz - A.xz * A.xz - A.yz * A.yz);
    return A;
  }

  inline Symmetric
  conformation_of(const Symmetric &A)
  {
    return {A.xx * A.xx,
            A.xy * A.xy + A.yy * A.yy,
            A.xz * A.xz + A.yz * A.yz + A.zz * A.zz,
            A.xx * A.xy,
            A.xx * A.xz,
            A.xy * A.xz + A.yy * A.yz};
  }
} // namespace OldroydSpheres::internal
