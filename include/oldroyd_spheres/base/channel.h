#pragma once

#include <oldroyd_spheres/base/outline.h>
#include <oldroyd_spheres/base/region.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The space that the fluid and the bodies share: a slit, a slit with
   * cylinders along y, or a duct along x.
   *
   * A slit's two walls are the grid's own. All others are *immersed*: they lie
   * within the grid, and multipliers hold the fluid at them.
   */
  struct Channel
  {
    bool
    is_duct() const
    {
      return is_ellipse || !corners.empty();
    }

    bool
    has_immersed_walls() const
    {
      return is_duct() || !cylinders.empty();
    }

    /** The axis along which the immersed walls do not vary. */
    unsigned int
    axis() const
    {
      return is_duct() ? 0 : 1;
    }

    /** Of a duct's cross-section, or of a slit's without its cylinders. */
    double
    area() const;

    double
    volume() const;

    /** Of a duct's cross-section. */
    double
    perimeter() const;

    /** The box for periodic images. A duct's along y are out of any reach. */
    Vector3
    periods() const;

    /**
     * The distance to the nearest immersed wall, which is negative in the
     * solid. Only an ellipse's is no more than first order.
     */
    double
    clearance(const Vector3 &point) const;

    /** A duct's, or each cylinder's. A curve gets @p n_corners. */
    std::vector<Outline>
    outlines(unsigned int n_corners = 4096) const;

    Vector3 size; ///< The period along x, the inner width and the inner height.

    bool is_ellipse = false;

    /** Of a polygon, at x = 0. They run from +y toward +z. */
    std::vector<Vector3> corners = {};

    /** Each one's center at y = 0, and its radius. */
    std::vector<Ball> cylinders = {};
  };

  /** In the y-z plane. It is positive if the corners run from +y toward +z. */
  double
  signed_area(const std::vector<Vector3> &corners);

  /** From a point to the segment between @p a and @p b. */
  double
  distance_to_edge(const Vector3 &point, const Vector3 &a, const Vector3 &b);
} // namespace OldroydSpheres::internal
