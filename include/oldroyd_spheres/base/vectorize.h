#pragma once

#include <cstring>

// Promises that a loop's arrays do not overlap. Unlike `omp simd`, this also
// works for a body with local tensors.
#if defined(__clang__)
#define OLDROYD_SPHERES_INDEPENDENT                                            \
  _Pragma("clang loop vectorize(assume_safety)")
#else
#define OLDROYD_SPHERES_INDEPENDENT _Pragma("GCC ivdep")
#endif

namespace OldroydSpheres::internal
{
  template <typename Number>
  struct QuadOf
  {
    using type [[gnu::vector_size(4 * sizeof(Number))]] = Number;
  };

  /** Four neighbors along x, which make one operand of the processor. */
  template <typename Number>
  using Quad = typename QuadOf<Number>::type;

  template <typename Number>
  inline Quad<Number>
  load_quad(const Number *const values)
  {
    Quad<Number> quad = {};
    std::memcpy(&quad, values, sizeof(quad));
    return quad;
  }

  /** Kernels touch more rows at once than the processor follows by itself. */
  template <typename Number>
  inline void
  prefetch(const Number *row, const int length)
  {
    constexpr int per_line = 64 / sizeof(Number);
    for (int i = 0; i < length + per_line; i += per_line)
      __builtin_prefetch(row + i);
  }

  /** Ask for the memory that the next run will most likely need. */
  inline void
  prefetch_after(const double *row, const int length)
  {
    prefetch(row + length, length);
  }
} // namespace OldroydSpheres::internal
