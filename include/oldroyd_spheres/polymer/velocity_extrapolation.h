#pragma once

#include <oldroyd_spheres/base/both_sides_diffusion.h>
#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/parameters/parameters.h>

namespace OldroydSpheres::internal
{
  /**
   * How far the high-order scheme trusts its extrapolation of the velocity, and
   * the viscosity that keeps this stable.
   *
   * With u the latest velocity and d its last change, a path starts in
   * u + start_trend d, and ends in u + added.trend d. The added viscosity is
   * taken off with the latter too, so the two lags largely cancel.
   *
   * A mode that relaxes within a step answers the gradient at the path's
   * end like a viscosity. That part of its stress is left out of the force, and
   * the solvent takes it over. So it needs no extrapolation at all.
   */
  struct VelocityExtrapolation
  {
    VelocityExtrapolation() = default;

    /** See Polymer for the @p stiffnesses. */
    VelocityExtrapolation(const TimeStep            &step,
                          const Parameters::Fluid   &fluid,
                          const std::vector<double> &stiffnesses);

    BothSidesDiffusion added;
    double             start_trend = 0;

    /**
     * The part of the added viscosity that is not taken off for waves of under
     * four cells along x. The pressure mesh leaves such waves in the velocity,
     * and they do not move with the fluid. If the polymer alone resisted them,
     * it would do so with a lag, and push a sphere aside as it crosses the
     * grid.
     */
    double short_wave_viscosity = 0;
  };

  /** What all modes hand to the solvent in a step of this size. */
  double
  instant_viscosity(const Parameters::Fluid &fluid, double step_size);
} // namespace OldroydSpheres::internal
