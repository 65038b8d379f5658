#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The cell centers of a cube that is inflated to an ellipsoid, about @p
   * spacing apart on it. They are given as the unit vectors that the @p
   * semi_axes stretch onto the surface. A sphere gets those of cubed_sphere().
   */
  std::vector<Vector3>
  cubed_ellipsoid(const Vector3 &semi_axes,
                  double         spacing,
                  int            least_per_edge = 2);
} // namespace OldroydSpheres::internal
