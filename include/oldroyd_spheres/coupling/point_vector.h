#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <algorithm>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * A force or a velocity at each point of the bodies that this rank owns.
   * There may be none, which deal.II's vectors refuse. Nothing here
   * communicates.
   */
  struct PointVector : std::vector<double>
  {
    using std::vector<double>::vector;

    /** The entries, three at a time. */
    Vector3 *
    vectors()
    {
      return reinterpret_cast<Vector3 *>(data());
    }

    const Vector3 *
    vectors() const
    {
      return reinterpret_cast<const Vector3 *>(data());
    }

    /** Set this to a * this + b * other. */
    void
    sadd(const double a, const double b, const PointVector &other)
    {
      for (std::size_t i = 0; i < size(); ++i)
        (*this)[i] = a * (*this)[i] + b * other[i];
    }

    void
    operator*=(const double factor)
    {
      for (double &entry : *this)
        entry *= factor;
    }

    /** With as many values from @p other on. */
    double
    dot(const double *const other) const
    {
      const double *const own = data();
      const std::size_t   n   = size();
      double              sum = 0;
#pragma omp simd reduction(+ : sum)
      for (std::size_t i = 0; i < n; ++i)
        sum += own[i] * other[i];
      return sum;
    }

    double
    operator*(const PointVector &other) const
    {
      return dot(other.data());
    }

    double
    largest_entry() const
    {
      double largest = 0;
      for (const double entry : *this)
        largest = std::max(largest, std::abs(entry));
      return largest;
    }
  };
} // namespace OldroydSpheres::internal
