#include <oldroyd_spheres/polymer/forecast.h>

namespace OldroydSpheres::internal
{
  Forecast::Forecast(const TimeStep          &step,
                     const Parameters::Fluid &fluid,
                     const double             stiffness)
  {
    // The polymer resists a strain that flips at each step like a viscosity g.
    const double            lambda = fluid.relaxation_time;
    const RelaxationWeights now(step.size / lambda);
    const double            g = AddedViscosity::margin * stiffness * lambda *
                     (now.start + 3 * now.end) / (1 + now.decay);

    // Short waves need about a third of the polymer's viscosity. Above half the
    // solvent's, that damps the forecast and so makes the flow lag. That part
    // fades once the polymer is well stretched. It must not fade sooner, or its
    // small effect on a sphere would pass for one of order Wi^2.
    const double solvent = fluid.solvent_viscosity;
    const double stretch =
      stiffness * lambda / (2 * fluid.polymer_viscosity) - 1;
    const double wanted = std::min(fluid.polymer_viscosity / 3, 2.5 * solvent);
    const double least  = std::max(wanted / (1 + std::pow(stretch, 4)),
                                  std::min(wanted, solvent / 2));

    // The trend b at equal steps keeps slow oscillations from growing. The one
    // that flips needs g < solvent + kept + 2 (1 + b) (value - kept), where
    // kept is not taken off. The tests check both on the roots of a single
    // wave.
    const double b = std::min(
      {1., 2.5 * solvent / g, (1 + solvent / g * solvent / least) / 2});
    added.value       = std::max((g - solvent) / (2 * (1 + b)), least);
    added.trend       = b * step.extrapolation();
    added.is_in_force = true;
    short_wave_viscosity =
      added.value - std::max(0., (g - solvent - added.value) / (1 + 2 * b));

    // With b < 1, the last step fell short of the velocity that was then found.
    // This one makes up for it, so that the error does not add up. But it
    // leaves the polymer as much lag as cancels that of the least viscosity.
    if (step.extrapolation() > 0 && now.start > 0)
      {
        const double missed =
          RelaxationWeights(step.previous_size / lambda).end;
        const double left =
          (1 - now.decay) *
          std::max(0., least / fluid.polymer_viscosity - now.end);
        start_trend =
          (1 - b) * std::max(0., missed * now.decay - left) / now.start;
      }
  }
} // namespace OldroydSpheres::internal
