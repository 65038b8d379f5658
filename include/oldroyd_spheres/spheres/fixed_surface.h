#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>

#include <memory>
#include <optional>
#include <vector>

namespace OldroydSpheres::internal
{
  /** A wall, or a piece of one. It keeps its place, but may slide along itself.
   */
  class FixedSurface
  {
  public:
    virtual ~FixedSurface() = default;

    /** The distance to a body, and the normal that points to it. */
    virtual Gap
    gap_to(const Solid &body) const = 0;

    /**
     * Along the surface, where it has this @p normal. It is positive where the
     * surface bulges into the fluid.
     */
    virtual Matrix3
    curvature(const Vector3 &normal) const = 0;

    virtual Vector3
    velocity(const Vector3 &point, const UndisturbedFlow &flow) const
    {
      return Vector3({flow.couette(point[2]), 0, 0});
    }

    /**
     * The share of its lubrication that a body feels. Several pieces may be
     * near one film, and that must count only once.
     */
    virtual double
    film_share(const Solid &) const
    {
      return 1;
    }

    /** Of an immersed wall: its place among the Channel's outlines. */
    std::optional<unsigned int> outline;
  };

  using FixedSurfaces = std::vector<std::shared_ptr<const FixedSurface>>;

  /** From a body to the line along an @p axis through a @p point. */
  Gap
  gap_to_line(const Solid &body, const Vector3 &point, unsigned int axis);
} // namespace OldroydSpheres::internal
