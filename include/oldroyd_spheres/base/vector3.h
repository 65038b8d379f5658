#pragma once

#include <deal.II/base/tensor.h>

namespace OldroydSpheres
{
  /** x is along the flow, y along the vorticity and z across the gap. */
  using Vector3 = dealii::Tensor<1, 3>;
  using Matrix3 = dealii::Tensor<2, 3>;

  inline constexpr double pi = dealii::numbers::PI;

  namespace internal
  {
    inline Matrix3
    unit_matrix()
    {
      return Matrix3({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
    }

    /** The matrix that takes r to @p w x r. */
    inline Matrix3
    cross_matrix(const Vector3 &w)
    {
      return Matrix3({{0, -w[2], w[1]}, {w[2], 0, -w[0]}, {-w[1], w[0], 0}});
    }

    /**
     * A unit vector across the unit vector @p n, in the x-z plane if it can.
     */
    inline Vector3
    across(const Vector3 &n)
    {
      const Vector3 other =
        std::abs(n[1]) < 0.8 ? Vector3({0, 1, 0}) : Vector3({0, 0, 1});
      const Vector3 t = cross_product_3d(other, n);
      return t / t.norm();
    }
  } // namespace internal
} // namespace OldroydSpheres
