#pragma once

#include <oldroyd_spheres/base/dense_matrix.h>
#include <oldroyd_spheres/base/vector3.h>

#include <functional>
#include <vector>

namespace OldroydSpheres::internal
{
  class BulkMobility;

  /** A sphere's surface points, from its center and in cells. */
  using Shell = std::vector<Vector3>;

  /** The velocity at a point that a unit force at another causes. */
  using PointMobility =
    std::function<Matrix3(const Vector3 &target, const Vector3 &source)>;

  /**
   * The 6 n^2 cell centers of a cubed sphere, about @p spacing apart. With less
   * than cubic symmetry, a pure strain would turn the sphere.
   */
  Shell
  cubed_sphere(double radius, double spacing);

  /**
   * The kernel smears a shell outward. This one is drawn in just so far that a
   * lone sphere has its exact stresslet, 20/3 pi a^3 E.
   */
  Shell
  true_size_shell(double radius, double spacing, const BulkMobility &mobility);

  /** J Stokes^-1 J^T for a set of points: its lower triangle, by blocks. */
  DenseMatrix
  mobility_matrix(const std::vector<Vector3> &points,
                  const PointMobility        &mobility);

  /** K: the velocities at @p arms in the six unit motions (V, omega). */
  DenseMatrix
  rigid_modes(const std::vector<Vector3> &arms);
} // namespace OldroydSpheres::internal
