#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <algorithm>
#include <array>

namespace OldroydSpheres::internal
{
  /** (w, x, y, z) */
  using Quaternion = std::array<double, 4>;

  /** The matrix of a unit quaternion. Its columns are a body's axes. */
  Matrix3
  rotation_of(const Quaternion &q);

  /** @p q after a further turn about the vector @p rotation, by its length. */
  Quaternion
  turned(const Quaternion &q, const Vector3 &rotation);

  /**
   * A body's shape as it lies in the box, seen from its center. This is all
   * that the other parts know of shapes. A sphere is a round one, whose axes
   * stay those of the box.
   */
  class Ellipsoid
  {
  public:
    explicit Ellipsoid(const double radius = 0)
      : semi_axes({radius, radius, radius})
    {
    }

    Ellipsoid(const Vector3 &semi_axes, const Quaternion &orientation);

    bool
    is_round() const
    {
      return semi_axes[0] == semi_axes[1] && semi_axes[1] == semi_axes[2];
    }

    double
    least_radius() const
    {
      return std::min({semi_axes[0], semi_axes[1], semi_axes[2]});
    }

    double
    largest_radius() const
    {
      return std::max({semi_axes[0], semi_axes[1], semi_axes[2]});
    }

    /** Of the sphere with the same volume. */
    double
    mean_radius() const;

    double
    volume() const
    {
      return 4. / 3. * pi * semi_axes[0] * semi_axes[1] * semi_axes[2];
    }

    /** With each semi-axis longer by so much. */
    Ellipsoid
    grown(double length) const;

    /** The integral of r r. */
    Matrix3
    second_moment() const;

    /** The tensor of inertia, at a density of one. */
    Matrix3
    inertia() const;

    /** Jeffery's: how it turns, if free, in a flow with this gradient. */
    Vector3
    spin_in(const Matrix3 &gradient) const;

    /** The point of the surface that has the outward unit normal @p n. */
    Vector3
    reach(const Vector3 &n) const;

    /**
     * How that point moves with n. Its eigenvalues are the radii of curvature.
     */
    Matrix3
    radii_of_curvature(const Vector3 &n) const;

    /** The inverse of that, along the surface. */
    Matrix3
    curvature(const Vector3 &n) const;

    /** How far a point lies inside. It is the distance to first order. */
    double
    depth(const Vector3 &r) const
    {
      return is_round() ? semi_axes[0] - r.norm() : depth_if_not_round(r);
    }

    /** The sum over the axes e of (semi-axis)^2 e e. */
    Matrix3
    squared() const;

    Vector3 semi_axes;
    Matrix3 axes = unit_matrix(); ///< As its columns.

  private:
    double
    depth_if_not_round(const Vector3 &r) const;
  };

  /** A shape at its place. */
  struct Solid
  {
    Vector3   center;
    Ellipsoid shape;
  };

  /**
   * Between two closest points. The width is negative if the bodies overlap.
   */
  struct Gap
  {
    Vector3 normal; ///< From the first body to the second.
    double  width;
  };

  /** The @p separation leads from the first center to the second. */
  Gap
  gap_between(const Ellipsoid &first,
              const Ellipsoid &second,
              const Vector3   &separation);

  /**
   * The narrowest among periodic images, given the @p nearest one's separation.
   * One wider than @p of_interest may come out too narrow, but not below that.
   */
  Gap
  narrowest_gap(const Ellipsoid &first,
                const Ellipsoid &second,
                const Vector3   &nearest,
                const Vector3   &box,
                double           of_interest);

  /** The @p nearest separation, and those to the next images in x and y. */
  inline std::array<Vector3, 4>
  near_images(const Vector3 &nearest, const Vector3 &box)
  {
    const Vector3 x({std::copysign(box[0], nearest[0]), 0, 0});
    const Vector3 y({0, std::copysign(box[1], nearest[1]), 0});
    return {nearest, nearest - y, nearest - x, nearest - x - y};
  }
} // namespace OldroydSpheres::internal
