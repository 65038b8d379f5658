#pragma once

#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/discretization/stokes_coefficients.h>

#include <boost/math/interpolators/cardinal_cubic_b_spline.hpp>

namespace OldroydSpheres::internal
{
  /**
   * How one smoothed point moves another through the discrete Stokes operator,
   * far from walls, with unit viscosity and h = 1. Averaged over where the
   * points lie in their cells and over direction, this is f(r) I + g(r) n n.
   */
  class BulkMobility
  {
  public:
    BulkMobility(double largest_distance, const StokesCoefficients &stokes);

    Matrix3
    operator()(const Vector3 &target, const Vector3 &source) const;

  private:
    boost::math::interpolators::cardinal_cubic_b_spline<double> f, g;
  };
} // namespace OldroydSpheres::internal
