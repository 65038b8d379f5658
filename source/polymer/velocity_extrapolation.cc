#include <oldroyd_spheres/polymer/short_wave_damping.h>
#include <oldroyd_spheres/polymer/velocity_extrapolation.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * The polymer resists a strain that flips at each step like this viscosity.
     */
    double
    resistance_to_flips(const Parameters::Fluid   &fluid,
                        const std::vector<double> &stiffnesses,
                        const double               step_size)
    {
      double g = 0;
      for (unsigned int m = 0; m < fluid.modes.size(); ++m)
        {
          const Parameters::Fluid::Mode &mode = fluid.modes[m];
          const double            memory      = longest_memory(mode, step_size);
          const RelaxationWeights now(step_size / memory);

          // At rest, a mode's stiffness is twice its modulus.
          const double whole = stiffnesses[m] * memory;
          const double handed_over =
            is_fast(mode, step_size) ? std::min(whole, 2 * mode.viscosity) : 0;
          g += (whole * now.start + 3 * (whole - handed_over) * now.end) /
               (1 + now.decay);
        }
      return BothSidesDiffusion::margin * g;
    }

    /**
     * The flow solver must prepare anew for each viscosity. So that is the @p
     * solvent's times a power of 2^(1/16), and lasts for many steps.
     */
    double
    rounded_up(const double added, const double solvent)
    {
      constexpr double steps_per_octave = 16;
      return solvent * (std::exp2(std::ceil(steps_per_octave *
                                            std::log2(1 + added / solvent)) /
                                  steps_per_octave) -
                        1);
    }
  } // namespace


  double
  instant_viscosity(const Parameters::Fluid &fluid, const double step_size)
  {
    double sum = 0;
    for (const Parameters::Fluid::Mode &mode : fluid.modes)
      if (is_fast(mode, step_size))
        sum += mode.viscosity *
               RelaxationWeights(step_size / mode.relaxation_time).end;
    return sum;
  }


  VelocityExtrapolation::VelocityExtrapolation(
    const TimeStep            &step,
    const Parameters::Fluid   &fluid,
    const std::vector<double> &stiffnesses,
    const bool                 has_short_waves)
  {
    // The Lie scheme finds the flow first, with all of the last step's stress.
    if (!step.is_second_order)
      return;

    const double solvent =
      fluid.solvent_viscosity + instant_viscosity(fluid, step.size);
    const double g = resistance_to_flips(fluid, stiffnesses, step.size);

    // The tests check the stability on the roots of a single wave.
    double b = std::min(1., most_feedback * solvent / g), kept_lag = 0;

    if (has_short_waves)
      {
        const ShortWaveDamping damping(step, fluid, stiffnesses, solvent);
        b        = damping.adjust(g, b, added);
        kept_lag = damping.lag;
      }
    else
      added.value =
        rounded_up(std::max(0., g - solvent) / (2 * (1 + b)), solvent);
    added.trend = b * step.extrapolation();

    // In the slow modes: the weight of this step's start, and what is left of
    // the last one's end.
    double start = 0, missed = 0;
    for (const Parameters::Fluid::Mode &mode : fluid.modes)
      if (!is_fast(mode, step.size))
        {
          const RelaxationWeights now(step.size / mode.relaxation_time),
            before(step.previous_size / mode.relaxation_time);
          start += mode.viscosity * now.start;
          missed += mode.viscosity * now.decay * before.end;
        }
    if (step.extrapolation() > 0 && start > 0)
      start_trend = (1 - b) * std::max(0., missed - kept_lag) / start;
  }
} // namespace OldroydSpheres::internal
