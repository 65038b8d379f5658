#pragma once

#include <oldroyd_spheres/parameters/parameters.h>

namespace OldroydSpheres::internal
{
  /**
   * What the choices of coupling and stencils mean for a run. Other parts ask
   * for these properties, and never for the choice itself.
   */
  struct MethodTraits
  {
    explicit MethodTraits(const Parameters &parameters)
    {
      const Parameters::Method &method = parameters.method;
      if (method.coupling == Parameters::Method::Coupling::published)
        {
          // Its own error is far above this tolerance. doc/paper.md has the
          // reason for the spacing.
          coupling      = "published";
          fills_bodies  = true;
          tolerance     = 1e-3;
          point_spacing = 1.7;
          grad_div      = parameters.fluid.viscosity_law ? 1 : 0;
        }
      tolerance     = method.tolerance.value_or(tolerance);
      point_spacing = method.point_spacing.value_or(point_spacing);
      grad_div      = method.grad_div.value_or(grad_div);

      if (parameters.fluid.polymer_viscosity > 0)
        {
          is_semi_lagrangian =
            method.stencils == Parameters::Method::Stencils::high_order;
          stencils = is_semi_lagrangian ? "high-order" : "published";
        }
    }

    /**
     * Whether the velocity keeps short waves that compress the fluid. The
     * stencils are then narrower, and the polymer needs a viscosity for those
     * waves.
     */
    bool
    has_short_waves() const
    {
      return grad_div < 1;
    }

    /** Without it, Grad-div = 0 can go on with a run from before both. */
    bool
    has_torque_layer() const
    {
      return !has_short_waves();
    }

    /** Those of a RowShift. */
    int
    shift_points() const
    {
      return has_short_waves() ? 12 : 24;
    }

    std::string coupling = "true size";
    std::string stencils; ///< Empty without a polymer.

    /**
     * Whether there are multiplier points inside the bodies. The fluid there
     * then moves rigidly, and its polymer is held at rest.
     */
    bool fills_bodies = false;

    double tolerance = 1e-4;

    /** In cells. A true-size shell gets about two points for each harmonic. */
    double point_spacing = 1.5;

    /** Over the total viscosity. Less leaves more of the grid in the results,
     * and more gains nothing. */
    double grad_div = 10;

    /**
     * Whether there is a polymer, and it is carried along the fluid's paths.
     * That scheme is accurate enough for the stress in a shell or a narrow gap.
     */
    bool is_semi_lagrangian = false;
  };
} // namespace OldroydSpheres::internal
