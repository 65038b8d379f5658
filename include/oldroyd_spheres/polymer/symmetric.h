#pragma once

namespace OldroydSpheres
{
  /**
   * A symmetric 3 x 3 tensor. Unlike deal.II's, it is six plain numbers, so
   * that compilers can vectorize loops over nodes that compute with it.
   */
  struct Symmetric
  {
    double xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;
  };

  inline constexpr Symmetric identity = {1, 1, 1, 0, 0, 0};

  inline Symmetric
  operator+(const Symmetric &a, const Symmetric &b)
  {
    return {a.xx + b.xx,
            a.yy + b.yy,
            a.zz + b.zz,
            a.xy + b.xy,
            a.xz + b.xz,
            a.yz + b.yz};
  }

  inline Symmetric
  operator*(const double s, const Symmetric &a)
  {
    return {s * a.xx, s * a.yy, s * a.zz, s * a.xy, s * a.xz, s * a.yz};
  }

  inline Symmetric
  operator-(const Symmetric &a, const Symmetric &b)
  {
    return {a.xx - b.xx,
            a.yy - b.yy,
            a.zz - b.zz,
            a.xy - b.xy,
            a.xz - b.xz,
            a.yz - b.yz};
  }

  inline double
  trace(const Symmetric &a)
  {
    return a.xx + a.yy + a.zz;
  }

  /** The inverse times the determinant. */
  inline Symmetric
  adjugate(const Symmetric &a)
  {
    return {a.yy * a.zz - a.yz * a.yz,
            a.xx * a.zz - a.xz * a.xz,
            a.xx * a.yy - a.xy * a.xy,
            a.xz * a.yz - a.xy * a.zz,
            a.xy * a.yz - a.xz * a.yy,
            a.xy * a.xz - a.xx * a.yz};
  }

  inline double
  determinant(const Symmetric &a)
  {
    const Symmetric b = adjugate(a);
    return a.xx * b.xx + a.xy * b.xy + a.xz * b.xz;
  }

  inline Symmetric
  inverse(const Symmetric &a)
  {
    return (1 / determinant(a)) * adjugate(a);
  }

  /** a b, for tensors with the same eigenvectors: two functions of C, say. */
  inline Symmetric
  commuting_product(const Symmetric &a, const Symmetric &b)
  {
    return {a.xx * b.xx + a.xy * b.xy + a.xz * b.xz,
            a.xy * b.xy + a.yy * b.yy + a.yz * b.yz,
            a.xz * b.xz + a.yz * b.yz + a.zz * b.zz,
            a.xx * b.xy + a.xy * b.yy + a.xz * b.yz,
            a.xx * b.xz + a.xy * b.yz + a.xz * b.zz,
            a.xy * b.xz + a.yy * b.yz + a.yz * b.zz};
  }
} // namespace OldroydSpheres
