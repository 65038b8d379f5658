#pragma once

namespace OldroydSpheres::internal
{
  /**
   * What the viscous operator A has beside the Laplacian, at unit viscosity and
   * h = 1:
   *
   *     v . A u = (grad u, grad v) + mass (u, v) + grad_div (div u, div v).

   *
   * The mass matrix is lumped. The last term has one quadrature point in each
   * velocity cell, as more would lock.
   */
  struct StokesCoefficients
  {
    bool
    operator==(const StokesCoefficients &other) const
    {
      return mass == other.mass && grad_div == other.grad_div;
    }

    /** The density times h^2, over the viscosity and about the step. */
    double mass = 0;

    /** It resists the compression that the coarser pressure mesh cannot see. */
    double grad_div = 0;
  };
} // namespace OldroydSpheres::internal
