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
        }
      tolerance     = method.tolerance.value_or(tolerance);
      point_spacing = method.point_spacing.value_or(point_spacing);

      if (parameters.fluid.polymer_viscosity > 0)
        {
          is_semi_lagrangian =
            method.stencils == Parameters::Method::Stencils::high_order;
          stencils = is_semi_lagrangian ? "high-order" : "published";
        }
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

    /**
     * Whether there is a polymer, and it is carried along the fluid's paths.
     * That scheme is accurate enough for the stress in a shell or a narrow gap.
     */
    bool is_semi_lagrangian = false;
  };
} // namespace OldroydSpheres::internal
