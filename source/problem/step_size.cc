#include <oldroyd_spheres/base/both_sides_diffusion.h>
#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/polymer/velocity_extrapolation.h>
#include <oldroyd_spheres/problem/step_size.h>

#include <boost/math/tools/roots.hpp>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    // What one automatic step of the second-order scheme may hold at most.
    constexpr double strain_per_step     = 0.04;
    constexpr double closing_per_step    = 0.2;
    constexpr double courant_number      = 0.9;
    constexpr double relaxation_per_step = 1. / 6;
    constexpr double own_motion_per_step = 0.1;  ///< Of inertia and springs.
    constexpr double bend_per_step       = 5e-4; ///< A sine gets 100 steps.

    /** Beside a sphere, the fluid is strained faster than by the walls. */
    constexpr double strain_per_step_around_spheres = 0.025;

    /** The Lie scheme is of first order, and needs the paper's 0.001. */
    constexpr double lie_factor = 1. / 40;

    /** With this, it follows a sphere's own motion to about 1%. */
    constexpr double lie_factor_for_own_motion = 1. / 6;
  } // namespace


  StepSize::StepSize(const Clock &clock, const Pace &pace)
    : clock(clock)
    , pace(pace)
    , parameters(clock.parameters)
    , now(clock.state.time)
    , age(now - clock.state.epoch)
    , is_lie(parameters.time.scheme == Parameters::Time::Scheme::lie)
  {
  }


  double
  StepSize::for_state() const
  {
    const double usual  = nominal();
    const double factor = is_lie ? lie_factor : 1;

    double size =
      factor * std::clamp(pace.mean_closing_rate > 0 ?
                            closing_per_step / pace.mean_closing_rate :
                            usual,
                          usual / 8,
                          usual);
    double first = usual / 16;
    if (const Parameters::Fluid &fluid = parameters.fluid;
        fluid.polymer_viscosity > 0)
      {
        // The added viscosity is set by the peak, and keeps the step stable.
        if (for_stress(size, 1) < factor * usual / 200)
          throw RunError(
            "The polymer's stress has outgrown any reasonable step, with " +
            pace.hot_spot +
            ". Lower Fluid/Relaxation time, or give the solvent more of the "
            "viscosity." +
            (fluid.model == "Oldroyd-B" ?
               " Oldroyd-B stretches without limit, so another Fluid/Model may "
               "help too." :
               ""));
        size = for_stress(for_transport(size),
                          is_lie ? 1 : pace.mean_stiffness_share);

        // From rest, the flow changes within the retardation time.
        const double retardation =
          fluid.relaxation_time * solvent_over(usual / 100) / fluid.viscosity;
        first = std::clamp(retardation / 10, usual / 100, first);
      }

    const double own_motion =
      (is_lie ? lie_factor_for_own_motion : 1) *
      std::min(for_inertia(), own_motion_per_step / pace.spring_rate);
    size = pace.step_reduction *
           std::min({size,
                     pace.convective_step,
                     std::max(first, age / 10),
                     std::max(own_motion, TimeStep::instant * now)});
    return age > 0 && clock.state.last_step > 0 ?
             std::min(size, 2 * clock.state.last_step) :
             size;
  }


  double
  StepSize::nominal() const
  {
    const bool   has_polymer = parameters.fluid.polymer_viscosity > 0;
    const double strain      = has_polymer && !parameters.spheres.empty() ?
                                 strain_per_step_around_spheres :
                                 strain_per_step;
    const auto   by_strain   = [&](const double ahead) {
      const double time = std::min(now + ahead, parameters.time.end);
      return strain / std::max(clock.imposed_rate(time), pace.sphere_rate);
    };

    // A polymer that relaxes far faster than the flow needs no following.
    double size = by_strain(0);
    if (has_polymer)
      size = std::min(
        size,
        std::max(relaxation_per_step * parameters.fluid.relaxation_time,
                 std::min(size / 20, parameters.time.end / 1e4)));
    if (!std::isfinite(size))
      size = parameters.time.end / 100;

    // A flow that is about to set in counts, unless a shorter step ends before.
    while (by_strain(size) < size / 2)
      size /= 2;
    return std::min(size, by_strain(size));
  }


  double
  StepSize::for_transport(double size) const
  {
    if (pace.transport_speed)
      for (const double time : {now, std::min(now + size, parameters.time.end)})
        size = std::min(size,
                        courant_number * parameters.domain.cell_size /
                          pace.transport_speed(clock.flow_at(time)));
    return size;
  }


  double
  StepSize::solvent_over(const double size) const
  {
    const bool hands_over = !is_lie && has_high_order_polymer(parameters);
    return parameters.fluid.solvent_viscosity +
           (hands_over ? instant_viscosity(parameters.fluid, size) : 0);
  }


  double
  StepSize::for_stress(const double size, const double share) const
  {
    // The polymer's viscosity over a step, g in BothSidesDiffusion, must stay
    // below the solvent's for Lie. Otherwise this bound is for accuracy.
    const Parameters::Fluid &fluid     = parameters.fluid;
    const double             largest_g = is_lie ?
                                           fluid.solvent_viscosity :
                                           3 * solvent_over(size) + fluid.viscosity / 4;

    const auto excess = [&](const double trial) {
      double g = 0;
      for (unsigned int m = 0; m < fluid.modes.size(); ++m)
        {
          // A mode that is hardly stretched and too fast to follow is a mere
          // viscosity, which needs no such bound.
          const double lambda    = fluid.modes[m].relaxation_time;
          const double stiffness = share * pace.stiffnesses[m];
          if (is_lie || size <= 1.01 * relaxation_per_step * lambda ||
              stiffness * lambda >= 3 * fluid.modes[m].viscosity)
            g += viscosity_over_step(stiffness, lambda, trial);
        }
      return g - largest_g;
    };
    if (excess(size) <= 0)
      return size;
    return boost::math::tools::bisect(
             excess, 0., size, boost::math::tools::eps_tolerance<double>())
      .first;
  }


  double
  StepSize::for_inertia() const
  {
    // A sphere is out of balance from the epoch on, until it has stopped.
    if (age >= 30 * pace.slowest_stop)
      return std::numeric_limits<double>::infinity();
    double size = inertial_growth * age;

    // On the polymer's spring it swings, with the geometric mean of both times
    // for each radian, until the solvent or relaxation damps that.
    if (parameters.fluid.polymer_viscosity > 0)
      {
        const double lambda = parameters.fluid.relaxation_time;
        size                = std::min(
          size,
          own_motion_per_step * std::sqrt(pace.quickest_stop * lambda) *
            std::exp(age / (6 * std::min(lambda, pace.slowest_stop))));
      }
    return std::max(size, own_motion_per_step * pace.quickest_stop);
  }


  double
  StepSize::for_forcing(double size, const double stop) const
  {
    const double shortest = TimeStep::instant * std::max(now, 1e-4 * size);
    while (size > shortest && !is_forcing_linear(std::min(now + size, stop)))
      size *= 0.7;
    return size;
  }


  bool
  StepSize::is_forcing_linear(const double time) const
  {
    for (const auto &[waveform, scale] : waveforms())
      if (!waveform.is_linear(now, time, bend_per_step, scale))
        return false;
    return true;
  }


  std::optional<double>
  StepSize::next_jump(const double time) const
  {
    std::optional<double> first;
    for (const auto &[waveform, scale] : waveforms())
      if (const std::optional<double> jump = waveform.first_jump(
            now, first.value_or(time), bend_per_step, scale))
        first = jump;
    return first;
  }


  std::array<std::pair<const Waveform &, double>, 4>
  StepSize::waveforms() const
  {
    const Forcing &forcing = clock.forcing;
    return {{{forcing.shear, clock.state.peak_shear_rate},
             {forcing.pressure,
              clock.state.peak_pressure_gradient * forcing.rate_per_gradient},
             {forcing.walls, clock.imposed_rate(now)},
             {pace.loads, 0}}};
  }
} // namespace OldroydSpheres::internal
