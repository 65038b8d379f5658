#include <oldroyd_spheres/polymer/velocity_extrapolation.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * In the solvent's viscosity, the most that the added viscosity or the
     * polymer's resistance may feed back through an extrapolated velocity.
     * Beyond that, slow oscillations grow.
     */
    constexpr double most_feedback = 2.5;

    /**
     * A mode that relaxes within a step is treated implicitly, as a viscosity.
     * For a slower one, that would be unstable with little solvent.
     */
    bool
    is_fast(const Parameters::Fluid::Mode &mode, const double step_size)
    {
      return step_size > mode.relaxation_time;
    }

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
          const RelaxationWeights        now(step_size / mode.relaxation_time);

          // At rest, a mode's stiffness is twice its modulus.
          const double whole = stiffnesses[m] * mode.relaxation_time;
          const double handed_over =
            is_fast(mode, step_size) ? std::min(whole, 2 * mode.viscosity) : 0;
          g += (whole * now.start + 3 * (whole - handed_over) * now.end) /
               (1 + now.decay);
        }
      return BothSidesDiffusion::margin * g;
    }

    /** Sums over the modes that are not fast, each term times its viscosity. */
    struct SlowModes
    {
      SlowModes(const Parameters::Fluid   &fluid,
                const std::vector<double> &stiffnesses,
                const TimeStep            &step)
      {
        for (unsigned int m = 0; m < fluid.modes.size(); ++m)
          if (const Parameters::Fluid::Mode &mode = fluid.modes[m];
              !is_fast(mode, step.size))
            {
              const double lambda = mode.relaxation_time, eta = mode.viscosity;
              const RelaxationWeights now(step.size / lambda);
              viscosity += eta;
              stretch += stiffnesses[m] * lambda / 2 - eta;
              start += eta * now.start;
              end += eta * now.end;
              relaxed += eta * (1 - now.decay);
              missed += eta * now.decay *
                        RelaxationWeights(step.previous_size / lambda).end;
            }
      }

      double viscosity = 0;
      double stretch   = 0; ///< The stiffness over that at rest, less one.
      double start = 0, end = 0, relaxed = 0;
      double missed = 0; ///< What is left of the last step's end.
    };

    /**
     * Short waves need about a third of the polymer's viscosity. Above half the
     * solvent's, that damps the extrapolation and so makes the flow lag. That
     * part fades once the polymer is well stretched. It must not fade sooner,
     * or its small effect on a sphere would pass for one of order Wi^2.
     */
    double
    least_viscosity(const SlowModes &slow, const double solvent)
    {
      if (slow.viscosity == 0)
        return 0;
      const double wanted =
        std::min(slow.viscosity / 3, most_feedback * solvent);
      return std::max(wanted / (1 + std::pow(slow.stretch / slow.viscosity, 4)),
                      std::min(wanted, solvent / 2));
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
    const std::vector<double> &stiffnesses)
  {
    // The Lie scheme finds the flow first, with all of the last step's stress.
    if (!step.is_second_order)
      return;

    added.instant = instant_viscosity(fluid, step.size);
    const SlowModes slow(fluid, stiffnesses, step);
    const double    solvent = fluid.solvent_viscosity + added.instant;
    const double    g     = resistance_to_flips(fluid, stiffnesses, step.size);
    const double    least = least_viscosity(slow, solvent);

    // The trend b at equal steps keeps slow oscillations from growing. The one
    // that flips needs g < solvent + kept + 2 (1 + b) (value - kept), where
    // kept is not taken off. The tests check both on the roots of a single
    // wave.
    const double b    = std::min({1.,
                                  most_feedback * solvent / g,
                                  (1 + solvent / g * solvent / least) / 2});
    added.value       = std::max((g - solvent) / (2 * (1 + b)), least);
    added.trend       = b * step.extrapolation();
    added.is_in_force = true;
    short_wave_viscosity =
      added.value - std::max(0., (g - solvent - added.value) / (1 + 2 * b));

    // With b < 1, the last step fell short of the velocity that was then found.
    // This one makes up for it, so that the error does not add up. But it
    // leaves the polymer as much lag as cancels that of the least viscosity.
    if (step.extrapolation() > 0 && slow.start > 0)
      {
        const double left =
          slow.relaxed / slow.viscosity * std::max(0., least - slow.end);
        start_trend = (1 - b) * std::max(0., slow.missed - left) / slow.start;
      }
  }
} // namespace OldroydSpheres::internal
