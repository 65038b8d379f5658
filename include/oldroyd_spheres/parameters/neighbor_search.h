#pragma once

#include <oldroyd_spheres/parameters/parameters.h>

#include <memory>
#include <vector>

namespace OldroydSpheres::internal
{
  /** @p to minus @p from, for the nearest periodic image in x and y. */
  Vector3
  periodic_separation(const Vector3 &from,
                      const Vector3 &to,
                      const Vector3 &box);

  /** Finds spheres near a point, through the periodic faces too, by R-tree. */
  class NeighborSearch
  {
  public:
    NeighborSearch(const std::vector<Parameters::Sphere> &spheres,
                   const Vector3                         &box);
    ~NeighborSearch();

    /**
     * In ascending order, the spheres whose bounding boxes come within
     * @p distance of @p point.
     */
    std::vector<std::size_t>
    near(const Vector3 &point, double distance) const;

  private:
    struct Tree;

    Vector3               box;
    std::unique_ptr<Tree> tree;
  };
} // namespace OldroydSpheres::internal
