#pragma once

#include <oldroyd_spheres/spheres/sphere.h>

#include <tuple>
#include <vector>

namespace OldroydSpheres::internal
{
  /** Two bodies that are close: a wall and a sphere, or two spheres. */
  struct NearPair
  {
    static constexpr int lower_wall = -1;
    static constexpr int upper_wall = -2;

    int first  = 0; ///< A wall, or the sphere with the lower number.
    int second = 0;

    /** The periods in x and y that bring the second sphere to the first. */
    std::array<int, 2> image = {};

    Vector3 normal; ///< From the first body to the second.
    double  gap = 0;

    bool
    has_wall() const
    {
      return first < 0;
    }

    /** From the first center, or the wall, to the second center. */
    Vector3
    separation(const std::vector<Sphere> &spheres, const Vector3 &box) const;

    /** The length of the separation when the bodies touch. */
    double
    contact_distance(const std::vector<Sphere> &spheres) const
    {
      return spheres[second].radius + (has_wall() ? 0 : spheres[first].radius);
    }

    /** The radius of a sphere that has the same gap shape against a wall. */
    double
    reduced_radius(const std::vector<Sphere> &spheres) const
    {
      const double b = spheres[second].radius;
      return has_wall() ? b :
                          spheres[first].radius * b / contact_distance(spheres);
    }

    /** Orders pairs by who they are, wherever they are. */
    bool
    operator<(const NearPair &other) const
    {
      return std::tie(first, second, image) <
             std::tie(other.first, other.second, other.image);
    }
  };

  /** The sorted pairs with a gap below @p reach, periodic images included. */
  std::vector<NearPair>
  find_near_pairs(const std::vector<Sphere> &spheres,
                  const Vector3             &box,
                  double                     reach);

  /** Over pairs, periodic images and walls. Infinite without spheres. */
  double
  smallest_gap(const std::vector<Sphere> &spheres, const Vector3 &box);
} // namespace OldroydSpheres::internal
