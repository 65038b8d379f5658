#pragma once

#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/discretization/stokes_coefficients.h>

#include <deal.II/base/table.h>

namespace OldroydSpheres::internal
{
  /**
   * The counterpart of BulkMobility above a wall at z = 0. It is averaged along
   * the wall only, so it knows how the planes of both meshes lie.
   */
  class WallMobility
  {
  public:
    /**
     * For points up to @p height above the wall and @p width apart. An immersed
     * wall is a sheet of multipliers, with some solid behind it.
     */
    WallMobility(double                    height,
                 double                    width,
                 const StokesCoefficients &stokes,
                 bool                      is_immersed = false);

    Matrix3
    operator()(const Vector3 &target, const Vector3 &source) const;

  private:
    /** Components of the mobility, with n the direction along the wall. */
    enum Part
    {
      isotropic, ///< Times the identity in x and y.
      radial,    ///< Times 2 n n minus that identity.
      normal,    ///< From z to z.
      mixed      ///< From z to n. Its transpose gives the reverse.
    };

    void
    add_wave(double                    k,
             double                    azimuth,
             double                    weight,
             int                       nz,
             const StokesCoefficients &stokes);

    /** The cells from the grid's own wall up to z = 0. */
    int thickness;

    /** By target plane, source plane and distance along the wall. */
    dealii::Table<3, dealii::Tensor<1, 4>> parts;
  };
} // namespace OldroydSpheres::internal
