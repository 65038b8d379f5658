#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /** A velocity that does not vary along x, or along y, at the nodes of one
   * section. */
  struct PlanarFlow
  {
    /** Bilinear between the nodes. */
    Vector3
    velocity(const Vector3 &point) const;

    /** Entry [i][j] is du_i/dx_j. */
    Matrix3
    gradient(const Vector3 &point) const;

    /**
     * On a wall whose @p normal points into the fluid. It is extrapolated from
     * where the grid no longer blurs the wall.
     */
    Matrix3
    gradient_at_wall(const Vector3 &point, const Vector3 &normal) const;

    unsigned int across   = 0; ///< The axis other than z along which it varies.
    int          n_across = 0, nz = 0;
    double       h = 0;

    std::vector<Vector3> values; ///< Plane after plane.

    double flow_rate    = 0;
    double highest_rate = 0; ///< Of shear.
  };

  /**
   * The Stokes flows without bodies past immersed walls, at unit viscosity.
   * Each has one cause, of size 1. The flow for any forcing is a sum of them.
   */
  struct UnitFlows
  {
    PlanarFlow of_shear_rate, of_pressure_gradient, of_mean_velocity;
  };
} // namespace OldroydSpheres::internal
