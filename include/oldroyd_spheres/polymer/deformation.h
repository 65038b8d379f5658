#pragma once

#include <oldroyd_spheres/polymer/symmetric.h>

/**
 * @file
 * C -> F C F^T, in plain numbers that compilers can vectorize.
 */

namespace OldroydSpheres::internal
{
  struct Row
  {
    double x, y, z;
  };

  inline Row
  operator+(const Row &a, const Row &b)
  {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }

  inline Row
  operator*(const double s, const Row &a)
  {
    return {s * a.x, s * a.y, s * a.z};
  }

  inline Row
  cross(const Row &a, const Row &b)
  {
    return {
      a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  inline double
  dot(const Row &a, const Row &b)
  {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }

  inline Row
  operator*(const Symmetric &C, const Row &a)
  {
    return {C.xx * a.x + C.xy * a.y + C.xz * a.z,
            C.xy * a.x + C.yy * a.y + C.yz * a.z,
            C.xz * a.x + C.yz * a.y + C.zz * a.z};
  }

  /** A matrix F, by its rows. */
  struct Deformation
  {
    Row x, y, z;
  };

  inline Row
  operator*(const Row &a, const Deformation &F)
  {
    return a.x * F.x + a.y * F.y + a.z * F.z;
  }

  inline Symmetric
  deformed(const Symmetric &C, const Deformation &F)
  {
    const Row Cx = C * F.x, Cy = C * F.y, Cz = C * F.z;
    return {dot(F.x, Cx),
            dot(F.y, Cy),
            dot(F.z, Cz),
            dot(F.x, Cy),
            dot(F.x, Cz),
            dot(F.y, Cz)};
  }
} // namespace OldroydSpheres::internal
