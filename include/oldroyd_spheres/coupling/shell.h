#pragma once

#include <oldroyd_spheres/base/dense_matrix.h>
#include <oldroyd_spheres/coupling/torque_layer.h>

#include <memory>
#include <vector>

namespace OldroydSpheres::internal
{
  class BulkMobility;

  /** Points that lie about so deep in a body, and their share of each force. */
  struct Layer
  {
    double depth;
    double weight;
  };


  /**
   * The 6 n^2 cell centers of a cubed sphere, about @p spacing apart. With less
   * than cubic symmetry, a pure strain would turn the sphere.
   */
  std::vector<Vector3>
  cubed_sphere(double radius, double spacing);

  /** Move each point along its ray from the origin. */
  void
  set_radius(std::vector<Vector3> &points, double radius);

  /**
   * The multipliers of a true-size sphere. Lengths are in cells.
   *
   * The kernel smears the points outward, so they are drawn in just so far that
   * a lone sphere has its exact stresslet, 20/3 pi a^3 E.
   *
   * The multipliers may vary over the surface only as fast as the pressure mesh
   * can follow. Finer patterns would lock against it, and the drag in a narrow
   * gap would then depend on where the gap lies in the grid.
   */
  struct Shell
  {
    /** The surface for each harmonic, in h^2: about a pressure cell's face. */
    static constexpr double area_per_harmonic = 5;

    Shell(double              radius,
          double              spacing,
          const BulkMobility &mobility,
          bool                has_torque_layer = true);

    static unsigned int
    count_points(double radius, double spacing);

    /** About the memory that such a shell takes. */
    static double
    bytes(double radius, double spacing);

    /** The harmonics have the degrees below this. */
    int
    n_degrees() const
    {
      return int(std::lround(std::sqrt(basis.n() / 3.)));
    }

    /** The true one. */
    double radius;

    /** From the center. */
    std::vector<Vector3> points;

    std::shared_ptr<const TorqueLayer> torque_layer; ///< It may be null.

    /** Q, in lambda = Q c: spherical harmonics, for each component. */
    DenseMatrix basis;

    /**
     * The share by which it acts larger than it should, or 0 if the calibration
     * has converged. Points that are too few act too small even on the surface.
     */
    double size_error = 0;
  };

  /** The shear E = (z, 0, x) at these points. */
  DenseMatrix
  shear_at(const std::vector<Vector3> &points);

  /** The radius of the true sphere whose stresslet S has this S : E. */
  double
  radius_for(double S_times_E);

  /** J Stokes^-1 J^T for a set of points. */
  DenseMatrix
  mobility_matrix(const std::vector<Vector3> &points,
                  const PointMobility        &mobility);

  /** A shell with its own axes turned by a rotation. */
  struct PlacedShell
  {
    const Shell &shell;
    Vector3      center   = {};
    Matrix3      rotation = unit_matrix();
  };

  /** The same for the points of some shells, whose torques act on their layers.
   */
  DenseMatrix
  shell_mobility(const std::vector<PlacedShell> &shells,
                 const PointMobility            &mobility);

  /** The c that removes each slip: Q^T (G Q c - slip) = 0. */
  DenseMatrix
  coefficients_for(const DenseMatrix &slips,
                   const DenseMatrix &G,
                   const DenseMatrix &Q);

  /** Q c, for those coefficients. */
  DenseMatrix
  multipliers_for(const DenseMatrix &slips,
                  const DenseMatrix &G,
                  const DenseMatrix &Q);

  /** K: the velocities at @p arms in the six unit motions (V, omega). */
  DenseMatrix
  rigid_modes(const std::vector<Vector3> &arms);
} // namespace OldroydSpheres::internal
