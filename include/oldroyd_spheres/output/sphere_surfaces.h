#pragma once

#include <oldroyd_spheres/spheres/sphere.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The text of a .vtu file with a meshed surface for each sphere, so that
   * ParaView needs no glyph filter. Centers are wrapped into the periodic box,
   * and each mesh turns with its sphere.
   */
  std::string
  sphere_surfaces(const std::vector<Sphere> &spheres, const Vector3 &box_size);
} // namespace OldroydSpheres::internal
