#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /** The velocity at a point that a unit force at another causes. */
  using PointMobility =
    std::function<Matrix3(const Vector3 &target, const Vector3 &source)>;
} // namespace OldroydSpheres::internal
