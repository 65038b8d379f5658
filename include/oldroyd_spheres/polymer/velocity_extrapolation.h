#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/both_sides_diffusion.h>

namespace OldroydSpheres::internal
{
  /**
   * How far the high-order scheme trusts its extrapolation of the velocity, and
   * the viscosity that keeps this stable.
   *
   * With u the latest velocity and d its last change, a path starts in
   * u + start_trend d, and ends in u + added.trend d. The added viscosity is
   * taken off with the latter too, so the two lags largely cancel. With g the
   * polymer's resistance to a strain that flips at each step, and s the
   * solvent's viscosity with what fast modes hand to it,
   *
   *     trend = b = min(1, 2.5 s / g),     added >= (g - s) / (2 + 2 b).
   *
   * With b < 1 a step falls short of the velocity that is then found. The next
   * one makes up for it at its start, so that the error does not add up.
   */
  struct VelocityExtrapolation
  {
    /**
     * In s, the most that may feed back through an extrapolated velocity.
     * Beyond that, slow oscillations grow.
     */
    static constexpr double most_feedback = 2.5;

    VelocityExtrapolation() = default;

    /** See Polymer for the @p stiffnesses, and MethodTraits for the last
     * argument. */
    VelocityExtrapolation(const TimeStep            &step,
                          const Parameters::Fluid   &fluid,
                          const std::vector<double> &stiffnesses,
                          bool                       has_short_waves);

    BothSidesDiffusion added;
    double             start_trend = 0;
  };

  /**
   * A mode that relaxes within a step is treated implicitly, as a viscosity.
   * For a slower one, that would be unstable with little solvent.
   */
  inline bool
  is_fast(const Parameters::Fluid::Mode &mode, const double step_size)
  {
    return step_size > longest_memory(mode, step_size);
  }

  /** What all fast modes hand to the solvent in a step of this size. */
  double
  instant_viscosity(const Parameters::Fluid &fluid, double step_size);
} // namespace OldroydSpheres::internal
