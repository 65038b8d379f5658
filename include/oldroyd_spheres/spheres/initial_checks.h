#pragma once

// Whether the spheres fit the grid, the box and each other at the start.

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Refuse a radius that the cells cannot resolve, that the box cannot hold or
   * that is no more than the roughness.
   */
  void
  check_radii(const std::vector<Parameters::Sphere> &spheres,
              const Parameters                      &parameters,
              Settings                              &prm);

  /** Refuse centers so far away that round-off blurs them. Returns whether none
   * is. */
  bool
  check_distances(const std::vector<Vector3>     &centers,
                  const std::vector<std::string> &origins,
                  const Vector3                  &box,
                  Problems                       &problems);

  /**
   * Refuse spheres that overlap, cross a wall or leave no room for the
   * roughness. Touching is fine. @p origins says where each center was given.
   */
  void
  check_positions(const std::vector<Parameters::Sphere> &spheres,
                  const std::vector<std::string>        &origins,
                  const Parameters                      &parameters,
                  Settings                              &prm);
} // namespace OldroydSpheres::internal
