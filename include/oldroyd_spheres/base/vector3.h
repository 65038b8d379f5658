#pragma once

#include <deal.II/base/tensor.h>

namespace OldroydSpheres
{
  /** x is along the flow, y along the vorticity and z across the gap. */
  using Vector3 = dealii::Tensor<1, 3>;
  using Matrix3 = dealii::Tensor<2, 3>;

  inline constexpr double pi = dealii::numbers::PI;
} // namespace OldroydSpheres
