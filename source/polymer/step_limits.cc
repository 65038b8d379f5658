#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/polymer/in_balls.h>
#include <oldroyd_spheres/polymer/polymer.h>

#include <boost/math/tools/roots.hpp>

namespace OldroydSpheres::internal
{
  StepLimit
  Polymer::transport_limit(const double speed) const
  {
    // A longer fixed step is cut into sub-steps, and needs no warning.
    return {"the polymer's transport",
            scheme->courant_number() * layout.lattice.h / speed};
  }


  double
  Polymer::implicit_viscosity(const TimeStep &step) const
  {
    return fluid.solvent_viscosity +
           (step.is_second_order ? scheme->instant_viscosity(step.size) : 0);
  }


  StepLimit
  Polymer::stress_limit(const TimeStep &trial, const double share) const
  {
    // The polymer's viscosity over a step, g in BothSidesDiffusion, must stay
    // below the solvent's for Lie to be stable. At second order the bound is
    // for accuracy: from three times the solvent's on, the extrapolation is
    // damped. The floor keeps the step reasonable with hardly any solvent.
    const bool   is_lie = !trial.is_second_order;
    const double largest_g =
      is_lie ? fluid.solvent_viscosity :
               3 * implicit_viscosity(trial) + fluid.viscosity / 4;

    const std::vector<double> highest = stiffnesses();
    const auto                excess  = [&](const double size) {
      double g = 0;
      for (unsigned int m = 0; m < modes.size(); ++m)
        {
          // A mode that is too fast to follow, and at most half stiffer than at
          // rest, is a mere viscosity. The slack allows for a fitted step.
          constexpr double slack = 1.01;
          const double     lambda = longest_memory(modes[m], trial.size);
          const double     stiffness = share * highest[m];
          if (is_lie ||
              trial.size <= slack * lambda / steps_per_relaxation_time ||
              stiffness * lambda >= 3 * modes[m].viscosity)
            g += viscosity_over_step(stiffness, lambda, size);
        }
      return g - largest_g;
    };
    if (excess(trial.size) <= 0)
      return {};

    // Beyond so many such steps, the damped extrapolation spoils the stress.
    constexpr double accurate_steps = 4;
    const double     step =
      boost::math::tools::bisect(
        excess, 0., trial.size, boost::math::tools::eps_tolerance<double>())
        .first;
    return {sentence("the polymer's stress, which asks for ", step),
            step,
            step * (is_lie ? BothSidesDiffusion::margin : accurate_steps),
            /* is_for_stability = */ is_lie};
  }


  double
  Polymer::stiffness_share(std::vector<Ball> own_bodies,
                           const int         n_bodies) const
  {
    // The peaks lie in the gaps and just behind the bodies, within so many
    // radii.
    constexpr double surroundings = 1.5;
    for (Ball &ball : own_bodies)
      ball.radius *= surroundings;

    // What a mode has at rest does not count, or the fastest would always win.
    std::vector<double> gains = stiffnesses();
    for (unsigned int m = 0; m < modes.size(); ++m)
      gains[m] -= 2 * modes[m].modulus();
    const auto m = std::max_element(gains.begin(), gains.end()) - gains.begin();

    // Each peak counts with the tr C that Oldroyd-B needs for its stress.
    std::vector<double> peaks =
      largest_traces_in(own_bodies, layout, factors[m]);
    for (double &peak : peaks)
      peak =
        3 + trace(modes[m].stress_of(peak / 3 * identity)) / modes[m].modulus();
    const CrowdMean peak(peaks, n_bodies, layout.communicator);
    return peak.mean / peak.highest;
  }
} // namespace OldroydSpheres::internal
