#pragma once

#include <oldroyd_spheres/parameters/sphere_set.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The spheres at t = 0: the listed ones of a completed @p set, then the
   * random ones. @p parameters must hold the domain, fluid, flow and roughness.
   * Empty once @p prm has any problem.
   */
  std::vector<Parameters::Sphere>
  create_spheres(const SphereSet  &set,
                 const Parameters &parameters,
                 Settings         &prm);
} // namespace OldroydSpheres::internal
