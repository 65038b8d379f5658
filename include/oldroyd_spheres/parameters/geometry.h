#pragma once

// Whether the cells fit the box, and the spheres fit both.

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** What is unknown because of a problem is NaN. */
  Parameters::Domain
  read_domain(Settings &settings);

  /** Refuse a radius that the cells cannot resolve or the box cannot hold. */
  void
  check_radii(const std::vector<Parameters::Sphere> &spheres,
              const Parameters::Domain              &domain,
              const Settings                        &settings);

  /**
   * Refuse spheres that overlap or cross a wall. Touching is fine. @p origins
   * says where each center was given.
   */
  void
  check_positions(const std::vector<Parameters::Sphere> &spheres,
                  const std::vector<std::string>        &origins,
                  const Vector3                         &box,
                  Problems                              &problems);

  /**
   * Refuse a roughness beyond a radius, or beyond a gap between the first
   * @p n_placed spheres.
   */
  void
  check_roughness(std::vector<Parameters::Sphere> spheres,
                  std::size_t                     n_placed,
                  const Parameters               &parameters,
                  const Settings                 &settings);
} // namespace OldroydSpheres::internal
