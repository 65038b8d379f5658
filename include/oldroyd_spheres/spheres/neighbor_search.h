#pragma once

#include <oldroyd_spheres/base/region.h>

#include <array>
#include <memory>
#include <vector>

namespace OldroydSpheres::internal
{
  /** Finds spheres near a point, through the periodic faces too, by R-tree. */
  class NeighborSearch
  {
  public:
    struct Neighbor
    {
      std::size_t sphere = 0;

      /** The periods in x and y that bring the sphere to the point. */
      std::array<int, 2> image = {};
    };

    /** Takes any kind of sphere that has a center and a radius. */
    template <typename Sphere>
    NeighborSearch(const std::vector<Sphere> &spheres, const Vector3 &box)
      : box(box)
    {
      balls.reserve(spheres.size());
      for (const Sphere &sphere : spheres)
        balls.push_back({sphere.center, sphere.radius});
      build_tree();
    }

    /**
     * Each image of a sphere whose bounding box comes within @p distance of
     * @p point along every axis, in the order of the spheres.
     */
    std::vector<Neighbor>
    near(const Vector3 &point, double distance) const;

  private:
    struct Tree;

    void
    build_tree();

    Vector3                     box;
    std::vector<Ball>           balls;
    double                      largest_radius = 0;
    std::shared_ptr<const Tree> tree;
  };
} // namespace OldroydSpheres::internal
