#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>

#include <memory>
#include <vector>

namespace OldroydSpheres::internal
{
  /** A wall. It keeps its place, but may slide along itself. */
  class FixedSurface
  {
  public:
    virtual ~FixedSurface() = default;

    /** The distance to a body, and the normal that points to it. */
    virtual Gap
    gap_to(const Solid &body) const = 0;

    /** Along the surface. It is positive where that bulges into the fluid. */
    virtual Matrix3
    curvature(const Vector3 &point) const = 0;

    virtual Vector3
    velocity(const Vector3 &point, const UndisturbedFlow &flow) const = 0;
  };

  /** The periodic box, and the walls that confine the bodies in it. */
  struct Enclosure
  {
    /** A slit. Its lower wall comes first. */
    explicit Enclosure(const Vector3 &box);

    /** In a pair, walls stand as the bodies -1, -2 and so on. */
    const FixedSurface &
    wall(const int body) const
    {
      return *walls[-1 - body];
    }

    Vector3                                          box;
    std::vector<std::shared_ptr<const FixedSurface>> walls;
  };
} // namespace OldroydSpheres::internal
