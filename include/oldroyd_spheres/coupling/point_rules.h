#pragma once

#include <oldroyd_spheres/coupling/sphere_points.h>

// The kinds of PointRule, for all the bodies of a run, and what they share.

namespace OldroydSpheres::internal
{
  std::unique_ptr<PointRule>
  make_true_size_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        double                                 spacing);

  /** Adds true-size ellipsoids to a rule for spheres, if there are any. */
  std::unique_ptr<PointRule>
  with_ellipsoids(std::unique_ptr<PointRule>             for_spheres,
                  const std::vector<Parameters::Sphere> &spheres,
                  const Lattice                         &lattice,
                  double                                 spacing);

  std::unique_ptr<PointRule>
  make_published_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        double                                 spacing);

  /** @p points are in cells. */
  SpherePoints
  on_surface(const std::vector<Vector3> &points, double h);

  /** plain_mobility, for a shifted Laplacian. */
  double
  plain_mobility_with(double mass_coefficient);
} // namespace OldroydSpheres::internal
