#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/problem/sentence.h>
#include <oldroyd_spheres/problem/step_doubts.h>
#include <oldroyd_spheres/problem/step_size.h>

#include <algorithm>
#include <limits>

namespace OldroydSpheres::internal
{
  namespace
  {
    // What a fixed step may hold without a warning.
    constexpr double most_strain = 0.2;
    constexpr double most_bend   = 0.02; ///< A sine needs 16 steps.

    constexpr const char *shorten_it = " Lower it, or set it to auto.";

    bool
    is_uniform(const Parameters &parameters, const Forcing &forcing)
    {
      return parameters.spheres.empty() && forcing.pressure.peak == 0;
    }

    /** Whether the step from @p start on gets the waveform wrong. */
    bool
    misses(const Waveform &waveform,
           const double    scale,
           const double    start,
           const double    size)
    {
      // A jump may lie on either end, give or take the round-off.
      const double hair         = 1e-9 * size + 1e-12 * start;
      const auto   jump_between = [&](const double from, const double to) {
        return waveform.first_jump(from, to, most_bend, scale);
      };
      const std::optional<double> jump =
        jump_between(start + hair, start + size + hair);
      if (!jump)
        return !waveform.is_linear(
          start + hair, start + size - hair, most_bend, scale);

      // One inside a step spoils the strain by up to 0.3 steps' worth, which
      // counts only if what it begins or ends is brief.
      const double brief = (*jump > start + size - hair ? 3.5 : 20) * size;
      const double close = 1e-12 * *jump;
      return *jump < brief || jump_between(*jump - brief, *jump - close) ||
             jump_between(*jump + close, *jump + brief);
    }

    std::string
    missed_text(const Waveform &waveform, const double time)
    {
      return sentence("Time/Step is too long to follow ",
                      waveform.name,
                      ", which changes within a step near t = ",
                      time,
                      '.',
                      shorten_it);
    }

    /**
     * Tries the steps that hold a probe, as a run may have too many for all.
     */
    std::string
    forcing_warning(const Waveform         &waveform,
                    const double            scale,
                    const Parameters::Time &time)
    {
      const double size  = *time.step;
      double       tried = -1;
      for (const double probe : waveform.probes(0, time.end, 1000))
        if (const double start = std::floor(probe / size) * size;
            start > tried && start < time.end - 1e-6 * size)
          {
            tried = start;
            if (misses(
                  waveform, scale, start, std::min(size, time.end - start)))
              return missed_text(waveform, start);
          }
      return "";
    }

    /** The longest step that gets what the polymer's memory does. */
    double
    longest_for_relaxation(const Parameters &parameters, const Forcing &forcing)
    {
      const double lambda = parameters.fluid.relaxation_time;
      const double any    = std::numeric_limits<double>::infinity();
      if (parameters.fluid.polymer_viscosity == 0)
        return any;
      if (parameters.time.scheme == Parameters::Time::Scheme::lie)
        return lambda / 20;
      if (is_uniform(parameters, forcing))
        return any;

      // To high-order stencils, a very fast polymer is a mere viscosity.
      const double rate = forcing.peak_rate_at_spheres(parameters);
      if (has_high_order_polymer(parameters))
        return parameters.time.step ?
                 std::max(lambda / 5,
                          std::min(0.002 / rate, parameters.time.end / 100)) :
                 any;
      return lambda / 5;
    }

    std::string
    relaxation_warning(const Parameters &parameters,
                       const Forcing    &forcing,
                       const double      size)
    {
      const double longest = longest_for_relaxation(parameters, forcing);
      if (size <= longest * (1 + 1e-6))
        return "";
      return sentence("Time/Step is too long to follow Fluid/Relaxation time, "
                      "so that normal stresses and drifts may be wrong. Set it "
                      "to at most ",
                      longest,
                      '.');
    }

    /**
     * The stopping time of a sphere whose coasting the step gets wrong by over
     * 2% of its path or radius, or 0. It takes the flow to change at once.
     */
    double
    missed_stopping_time(const State         &state,
                         const ExternalLoads &loads,
                         const TimeStep      &step)
    {
      const Parameters      &parameters = state.parameters;
      const Bodies          &spheres    = state.suspension.bodies;
      const UndisturbedFlow  flow       = state.clock.flow_at(step.end());
      const PerBody<Vector6> driven =
        loads.stokes_velocities(step.end(), spheres);
      const double flow_speed =
        state.clock.imposed_rate(step.end()) * flow.height;

      std::map<int, double> missed;
      for (const int s : spheres.owned())
        {
          const Body   &sphere = spheres[s];
          const double  a = sphere.radius, z = sphere.center[2];
          const Vector6 excess = sphere.velocity - driven[s] -
                                 join(Vector3({flow.velocity(z), 0, 0}),
                                      sphere.shape.spin_in(flow.gradient(z)));
          const double path =
            parameters.time.end * (flow_speed + linear_part(driven[s]).norm() +
                                   a * angular_part(driven[s]).norm());

          const auto is_missed = [&](const double speed, const double stop) {
            const double coasting = speed * stop;
            return coasting > 1e-6 * a &&
                   coasting * std::min(1., std::pow(step.size / stop, 2)) / 2 >
                     0.02 * std::min(a, path + coasting);
          };
          const StoppingTimes stop(sphere, flow.viscosity);
          if (sphere.motion == Motion::free &&
              is_missed(linear_part(excess).norm(), stop.slip))
            missed[s] = stop.slip;
          else if (sphere.motion != Motion::fixed &&
                   is_missed(a * angular_part(excess).norm(), stop.spin))
            missed[s] = stop.spin;
        }
      const auto first = first_of_all(missed, spheres.communicator());
      return first ? first->second : 0;
    }

    /** What a fixed step is too long for, or "". */
    std::string
    what_is_missed(const State         &state,
                   const ExternalLoads &loads,
                   const Pace          &pace,
                   const TimeStep      &step)
    {
      const Parameters &parameters = state.parameters;
      const Forcing    &forcing    = state.clock.forcing;
      const StepSize    limits(state.clock, pace);

      if (on_any_rank(step.previous_size == 0 || limits.next_jump(step.end()),
                      state.layout.communicator))
        {
          if (const double stop = missed_stopping_time(state, loads, step);
              stop > 0)
            return sentence("a sphere's inertia, which stops it in ", stop);
        }
      else if (step.size * pace.sphere_rate > most_strain &&
               step.size * forcing.peak_rate_at_spheres(parameters) <=
                 most_strain)
        return sentence("a sphere that turns or slips at a rate of ",
                        pace.sphere_rate);

      if (step.size > 2 * pace.convective_step)
        return sentence("the fluid's convection, which asks for ",
                        pace.convective_step);
      if (step.size * pace.spring_rate > 0.5)
        return sentence(
          "an added load that acts as a spring, within a time of ",
          1 / pace.spring_rate);
      if (step.size * pace.closing_rate > 1)
        return sentence("a gap that closes within a time of ",
                        1 / pace.closing_rate);

      // Past its margin, the Lie scheme is unstable. The other loses accuracy.
      if (state.polymer && !is_uniform(parameters, forcing))
        if (const double longest = limits.for_stress(step.size, 1);
            step.size >
            longest * (step.is_second_order ? 4 : BothSidesDiffusion::margin))
          return sentence("the polymer's stress, which asks for ", longest);
      return "";
    }
  } // namespace


  std::vector<std::string>
  fixed_step_warnings(const Parameters &parameters, const Forcing &forcing)
  {
    if (!parameters.time.step)
      return {};
    const double size = std::min(*parameters.time.step, parameters.time.end);

    std::vector<std::string> warnings = {
      relaxation_warning(parameters, forcing, size),
      forcing_warning(forcing.shear, forcing.shear.peak, parameters.time),
      forcing_warning(forcing.pressure, forcing.pressure.peak, parameters.time),
      forcing_warning(forcing.walls,
                      std::max(forcing.walls.peak, forcing.peak_rate()),
                      parameters.time)};
    if (const double strain = size * forcing.peak_rate_at_spheres(parameters);
        strain > most_strain && !parameters.spheres.empty())
      warnings.push_back(
        sentence("Time/Step strains the fluid by ",
                 strain,
                 " at a time, which is too much to follow the spheres.",
                 shorten_it));

    warnings.erase(std::remove(warnings.begin(), warnings.end(), ""),
                   warnings.end());
    return warnings;
  }


  std::string
  step_warning(const State         &state,
               const ExternalLoads &loads,
               const Pace          &pace,
               const TimeStep      &step)
  {
    // The automatic step leaves out only a polymer far faster than the flow.
    if (!state.parameters.time.step)
      return relaxation_warning(
        state.parameters, state.clock.forcing, step.size);

    const std::string what = what_is_missed(state, loads, pace, step);
    if (misses(pace.loads, pace.loads.peak, step.start, step.size))
      return missed_text(pace.loads, step.start);
    return what.empty() ? "" :
                          sentence("At t = ",
                                   step.start,
                                   ", Time/Step is too long to follow ",
                                   what,
                                   '.',
                                   shorten_it);
  }
} // namespace OldroydSpheres::internal
