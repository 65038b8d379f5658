#pragma once

#include <oldroyd_spheres/discretization/fields.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  /**
   * Both-sides diffusion keeps an explicit polymer stress stable. A viscosity
   * is added to the solvent's, and taken off again with the extrapolated
   * velocity u + trend (u - u_earlier). Steady flows do not notice it.
   */
  struct BothSidesDiffusion
  {
    /** On a polymer's stiffness, for short waves and the stress's gradients. */
    static constexpr double margin = 1.4;

    BothSidesDiffusion() = default;

    /**
     * Over one step, the polymer answers a strain like a viscosity of at most
     * @p g. The new step is @p step_ratio times the last.
     */
    BothSidesDiffusion(const double g,
                       const double solvent,
                       const double step_ratio)
    {
      // A single wave grows by the roots z of
      //   ((solvent + value) z^2 - value (1 + b) z + value b) (z - 1)
      //     + g z (3 z - 1) / 2 = 0,
      // where b is the trend at equal steps. One passes -1 unless
      // g < solvent + 2 value (1 + b). The other two stay in the unit circle
      // if b g < 3 solvent.
      const double b = std::min(1., 3 * solvent / g);
      value          = std::max(0., (g - solvent) / (2 * (1 + b)));
      trend          = b * std::min(step_ratio, 1.);
    }

    double value = 0;
    double trend = 0;

    /** The part of it that short waves keep: see ShortWaveDamping. */
    double withheld = 0;

    /** The extrapolated velocity, with ghosts. Only a positive value needs it.
     */
    const VectorField *velocity = nullptr;
  };

  /** The relaxation time that a step's stability must allow for. A mode that
   * has not yielded remembers for ever. */
  template <typename Mode>
  double
  longest_memory(const Mode &mode, const double step_size)
  {
    constexpr double for_ever = 1000;
    return std::max(mode.relaxation_time,
                    mode.yield_stress > 0 ? for_ever * step_size : 0);
  }

  /** A mode's part in that g, with the margin. */
  inline double
  viscosity_over_step(const double stiffness,
                      const double relaxation_time,
                      const double step_size)
  {
    return BothSidesDiffusion::margin * stiffness * 2 * relaxation_time *
           std::tanh(step_size / (2 * relaxation_time));
  }
} // namespace OldroydSpheres::internal
