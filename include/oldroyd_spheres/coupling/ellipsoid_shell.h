#pragma once

#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/sphere_block.h>
#include <oldroyd_spheres/discretization/stokes_coefficients.h>

namespace OldroydSpheres::internal
{
  /** How far a shell's mean lies below the surface, in cells. */
  struct Retraction
  {
    /**
     * As gives a sphere with an EllipsoidShell its exact stresslet. That is
     * nearly linear in the curvature, so two spheres tell it for any surface.
     */
    static Retraction
    calibrated(double spacing, const StokesCoefficients &stokes);

    double
    operator()(double mean_curvature) const;

    double if_flat       = 0;
    double per_curvature = 0;
  };

  /**
   * The multipliers of a true-size ellipsoid, in its own axes and in cells.
   *
   * Drawing the points inward undoes the kernel's blur to first order in h. The
   * second order differs from motion to motion, which would spoil the ratio
   * that decides how the body turns. So each force is split between two layers
   * along the normal, with weights of opposite sign whose variance cancels the
   * kernel's.
   *
   * The multipliers are as smooth as a Shell's. In place of harmonics, they are
   * sums of Gaussians around fewer points.
   */
  class EllipsoidShell
  {
  public:
    EllipsoidShell(const Vector3    &semi_axes,
                   double            spacing,
                   const Retraction &retraction);

    static unsigned int
    count_points(const Vector3 &semi_axes, double spacing);

    /** About the memory that it takes to make a reduced_mobility(). */
    static double
    bytes(const Vector3 &semi_axes, double spacing);

    /** Q^T G Q, for the Q that has `basis` for each component and layer. */
    std::shared_ptr<const Cholesky>
    reduced_mobility(const PointMobility &mobility) const;

    /** Q (Q^T G Q)^-1 Q^T, for the shell with its @p axes in the box. */
    SphereBlock::Solver
    solver(std::shared_ptr<const Cholesky> reduced, const Matrix3 &axes) const;

    /** The outer layer, and then the inner one. */
    std::vector<Vector3> points;
    std::array<Layer, 2> layers;

  private:
    /** Each Gaussian at each point of a layer. */
    std::shared_ptr<const DenseMatrix> basis;
  };
} // namespace OldroydSpheres::internal
