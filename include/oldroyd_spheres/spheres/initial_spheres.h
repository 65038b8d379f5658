#pragma once

#include <oldroyd_spheres/parameters/sphere_set.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /** Throws if a run with these bodies is too large, wherever they lie. */
  using SizeCheck = std::function<void(const Parameters &)>;

  /**
   * The spheres at t = 0: the listed ones of a completed @p set, then the
   * random ones. @p parameters must hold the domain, fluid, flow and roughness.
   * Empty once @p prm has any problem. Random placement may take long, so it
   * comes after the @p size_check, and a signal ends it by an Interrupted.
   */
  std::vector<Parameters::Sphere>
  create_spheres(const SphereSet  &set,
                 const Parameters &parameters,
                 Settings         &prm,
                 const SizeCheck  &size_check);

  /**
   * Give the `auto` velocities those of the undisturbed flow at t = 0. Past
   * immersed walls, call it again once the unit flows are known.
   */
  void
  follow_flow(std::vector<Parameters::Sphere> &spheres,
              const Parameters                &parameters);
} // namespace OldroydSpheres::internal
