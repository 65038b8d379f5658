#pragma once

#include <oldroyd_spheres/spheres/bodies.h>
#include <oldroyd_spheres/spheres/enclosure.h>

#include <tuple>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Two bodies that are close: a wall and a sphere, or two spheres. The owner
   * of the second holds the pair, and all that belongs to it.
   */
  struct NearPair
  {
    int first  = 0; ///< An Enclosure's wall, or the lower number.
    int second = 0;

    /** The periods in x and y that bring the second sphere to the first. */
    std::array<int, 2> image = {};

    Vector3 normal; ///< From the first body to the second.
    double  gap = 0;

    /** Of a wall: whether it is immersed, and FixedSurface::film_share(). */
    bool   is_immersed = false;
    double film_share  = 1;

    bool
    has_wall() const
    {
      return first < 0;
    }

    /** From the first center, or the wall, to the second center. */
    Vector3
    separation(const Bodies &spheres, const Vector3 &box) const;

    /** Between the closest points, where the bodies are now. */
    Gap
    measure(const Bodies &spheres, const Enclosure &enclosure) const;

    /** Where the second body comes closest to the first. */
    Vector3
    closest_point(const Bodies &spheres) const
    {
      return spheres[second].center - spheres[second].shape.reach(normal);
    }

    /** The least radii of both bodies. A wall has 0. */
    std::array<double, 2>
    cores(const Bodies &spheres) const
    {
      return {has_wall() ? 0 : spheres[first].shape.least_radius(),
              spheres[second].shape.least_radius()};
    }

    /** Their sum: for spheres, the length of the separation when they touch. */
    double
    contact_distance(const Bodies &spheres) const
    {
      const auto [a, b] = cores(spheres);
      return a + b;
    }

    /** The radius of a sphere that has their gap's shape against a wall. */
    double
    reduced_core(const Bodies &spheres) const
    {
      const auto [a, b] = cores(spheres);
      return has_wall() ? b : a * b / (a + b);
    }

    void
    serialize(Archive &archive)
    {
      archive(first, second, image, normal, gap);
    }

    /** Orders pairs by who they are, wherever they are. */
    bool
    operator<(const NearPair &other) const
    {
      return std::tie(first, second, image) <
             std::tie(other.first, other.second, other.image);
    }
  };

  /**
   * This rank's pairs with a gap below @p reach, sorted, and periodic images
   * included. The ghosts must reach as far.
   */
  std::vector<NearPair>
  find_near_pairs(const Bodies    &spheres,
                  const Enclosure &enclosure,
                  double           reach);

  /**
   * Over all ranks' pairs, periodic images and walls. Infinite without spheres.
   */
  double
  smallest_gap(const Bodies &spheres, const Enclosure &enclosure);
} // namespace OldroydSpheres::internal
