#include <oldroyd_spheres/polymer/short_wave_damping.h>
#include <oldroyd_spheres/polymer/velocity_extrapolation.h>

namespace OldroydSpheres::internal
{
  ShortWaveDamping::ShortWaveDamping(const TimeStep            &step,
                                     const Parameters::Fluid   &fluid,
                                     const std::vector<double> &stiffnesses,
                                     const double               solvent)
    : solvent(solvent)
  {
    // Sums over the modes that are not fast, each term times its viscosity.
    double viscosity = 0, stretch = 0, end = 0, relaxed = 0;
    for (unsigned int m = 0; m < fluid.modes.size(); ++m)
      if (const Parameters::Fluid::Mode &mode = fluid.modes[m];
          !is_fast(mode, step.size))
        {
          const RelaxationWeights now(step.size / mode.relaxation_time);
          viscosity += mode.viscosity;
          stretch += stiffnesses[m] * mode.relaxation_time / 2 - mode.viscosity;
          end += mode.viscosity * now.end;
          relaxed += mode.viscosity * (1 - now.decay);
        }
    if (viscosity == 0)
      return;

    // Short waves need about a third of the polymer's viscosity. Above half the
    // solvent's, that makes the flow lag. That part fades once the polymer is
    // well stretched, and no sooner, or it would pass for an effect of order
    // Wi^2.
    const double wanted =
      std::min(viscosity / 3, VelocityExtrapolation::most_feedback * solvent);
    least_viscosity = std::max(wanted / (1 + std::pow(stretch / viscosity, 4)),
                               std::min(wanted, solvent / 2));
    lag             = relaxed / viscosity * std::max(0., least_viscosity - end);
  }


  double
  ShortWaveDamping::adjust(const double        g,
                           const double        trend,
                           BothSidesDiffusion &added) const
  {
    // A wave that flips needs g < solvent + withheld + 2 (1 + b) (value -
    // withheld).
    const double b =
      std::min(trend, (1 + solvent / g * solvent / least_viscosity) / 2);
    added.value = std::max((g - solvent) / (2 * (1 + b)), least_viscosity);
    added.withheld =
      added.value - std::max(0., (g - solvent - added.value) / (1 + 2 * b));
    return b;
  }
} // namespace OldroydSpheres::internal
