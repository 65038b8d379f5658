#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

namespace OldroydSpheres::internal
{
  /** In the order xx, yy, zz, xy, xz, yz. */
  using TensorField = Field<6>;

  /** One for each relaxation mode. */
  using TensorFields = std::vector<TensorField>;

  inline Symmetric
  tensor_at(const TensorField &field, const unsigned int local_index)
  {
    return TensorsAt<const double>{values_of(field, local_index)}[0];
  }


  /** Entry [i][j] is du_i/dx_j. */
  using BatchGradients = std::array<std::array<BatchValues, 3>, 3>;

  /** Room for a tensor at each node of a batch. */
  struct BatchTensors
  {
    operator Tensors()
    {
      return {{values[0].data(),
               values[1].data(),
               values[2].data(),
               values[3].data(),
               values[4].data(),
               values[5].data()}};
    }

    alignas(64) std::array<BatchValues, 6> values;
  };

  /** Apply a function to each of @p n tensors, in a vectorized loop. */
  template <Symmetric (*function)(const Symmetric &), typename Number>
  [[gnu::flatten]] void
  transform(const TensorsAt<Number> from, const int n, const Tensors to)
  {
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      to.set(i, function(from[i]));
  }

  inline double
  sum(const double *values, const int n)
  {
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < n; ++i)
      total += values[i];
    return total;
  }
} // namespace OldroydSpheres::internal
