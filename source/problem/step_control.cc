#include <oldroyd_spheres/base/agreement.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/problem/reynolds.h>
#include <oldroyd_spheres/problem/step_control.h>

#include <boost/math/tools/roots.hpp>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** What one automatic step of the second-order scheme may hold. */
    constexpr double strain_per_step = 0.04;

    /** Beside a body, a polymer is strained faster than by the walls. */
    constexpr double strain_per_step_around_bodies = 0.025;

    /** The same in radians, of a body on a spring or of one that stops. */
    constexpr double own_motion_per_step = 0.1;

    /**
     * The forcing's departure from a line, as a share. A sine gets 100 steps.
     */
    constexpr double bend_per_step = 5e-4;

    /** What a fixed step may hold without a warning. */
    constexpr double most_strain = 0.2, most_own_motion = 0.5;

    /** The Lie scheme is of first order, and needs the paper's 0.001. */
    constexpr double lie_factor = 1. / 40;

    /** With this, it follows a body's own motion to about 1%. */
    constexpr double lie_factor_for_own_motion = 1. / 6;

    /** Steps grow by this share of their age at the start, and with inertia. */
    constexpr double start_up_growth = 1. / 10, slow_growth = 1. / 20;

    /** Of those steps, under a set stress. A polymer then sees a guess of the
     * shear rate, whose error stays in the strain for good. */
    constexpr double share_for_creep = 0.4;

    // The shares of the usual step that other limits may leave at least.
    constexpr double least_share_for_gaps       = 1. / 8;
    constexpr double least_share_for_relaxation = 1. / 20;
    constexpr double least_share_for_stress     = 1. / 200;

    /**
     * The first step's, and the least that a polymer's start-up can make it.
     */
    constexpr double first_share = 1. / 16, least_first_share = 1. / 100;

    constexpr const char *shorten_it = " Lower it, or set it to auto.";

    bool
    is_uniform(const Parameters &parameters, const Forcing &forcing)
    {
      return parameters.spheres.empty() &&
             parameters.domain.cylinders.empty() &&
             forcing.pressure.peak == 0 && !parameters.flow.shear_stress;
    }

    /**
     * A fluid at rest has no time scale but the one in which the forcing sets
     * in: the first root of @p excess. If it never does, a hundred steps show
     * that.
     */
    double
    time_to_set_in(const TimeFunction &excess, const double end)
    {
      constexpr int n_doublings = 40, steps_at_rest = 100;
      for (int n = n_doublings; n >= 0; --n)
        if (const double ahead = std::ldexp(end, -n); excess(ahead) < 0)
          return boost::math::tools::bisect(
                   [&](const double time) {
                     return std::copysign(1., excess(time));
                   },
                   0.,
                   ahead,
                   boost::math::tools::eps_tolerance<double>())
            .second;
      return end / steps_at_rest;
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

    /** Of a step that misses what the polymer's memory does, or "". */
    std::string
    relaxation_warning(const Parameters &parameters,
                       const Forcing    &forcing,
                       const double      size)
    {
      // The fewest steps to a relaxation time that keep N1 within a few
      // percent.
      constexpr double fewest_steps = 5, fewest_lie_steps = 20;

      // To the semi-Lagrangian scheme, a polymer that relaxes within this
      // strain and this share of the run is a mere viscosity.
      constexpr double brief_strain = 0.002, brief_share = 0.01;

      const double lambda  = parameters.fluid.relaxation_time;
      double       longest = lambda / fewest_steps;
      if (parameters.time.scheme == Parameters::Time::Scheme::lie)
        longest = lambda / fewest_lie_steps;
      else if (is_uniform(parameters, forcing))
        return "";
      else if (MethodTraits(parameters).is_semi_lagrangian)
        longest =
          !parameters.time.step ?
            unlimited :
            std::max(
              longest,
              std::min(brief_strain / forcing.peak_rate_at_spheres(parameters),
                       brief_share * parameters.time.end));

      if (parameters.fluid.modes.empty() ||
          size <= longest * (1 + Clock::slack))
        return "";
      return sentence("Time/Step is too long to follow Fluid/Relaxation time, "
                      "so that normal stresses and drifts may be wrong. Set it "
                      "to at most ",
                      longest,
                      '.');
    }
  } // namespace


  StepControl::StepControl(const State &state, const ExternalLoads &loads)
    : step(state.clock.next_step())
    , state(state)
    , parameters(state.parameters)
    , clock(state.clock)
    , now(clock.state.time)
    , age(now - clock.state.epoch)
    , scales(state, loads)
    , load_waveform(loads.waveform(state.suspension.bodies))
    , waveforms{
        {{clock.forcing.shear, clock.state.peak_shear_rate},
         {clock.forcing.pressure,
          clock.state.peak_pressure_gradient * clock.forcing.rate_per_gradient},
         {clock.forcing.walls, clock.imposed_rate(now)},
         {load_waveform, 0}}}
  {
    const Bodies &bodies = state.suspension.bodies;
    const double  usual  = usual_step();
    const double  factor = step.is_second_order ? 1 : lie_factor;

    // The input has warned of the imposed strain. Just after a jump, a body's
    // rate says less than its coasting.
    limits.push_back(
      {sentence("a sphere that turns or slips at a rate of ", scales.rate),
       factor * usual});
    if (parameters.time.step &&
        on_any_rank(step.previous_size == 0 || next_jump(step.end()),
                    bodies.communicator()))
      limits.push_back(coasting_limit(state, loads, step.end()));
    else if (step.size * clock.forcing.peak_rate_at_spheres(parameters) <=
             most_strain)
      limits.back().longest_fixed = most_strain / scales.rate;

    StepLimit &gaps = limits.emplace_back(state.contacts.step_limit(bodies));
    gaps.step = factor * std::max(gaps.step, least_share_for_gaps * usual);

    double first = first_share * usual;
    if (state.polymer)
      {
        add_polymer_limits(*state.polymer, usual);

        // From rest, the flow changes within the retardation time.
        const double shortest    = least_first_share * usual;
        const double retardation = parameters.fluid.relaxation_time /
                                   parameters.fluid.viscosity *
                                   state.polymer->implicit_viscosity(
                                     {now, shortest, 0, step.is_second_order});
        first = std::clamp(start_up_growth * retardation, shortest, first);
      }
    limits.push_back({"the start-up",
                      (parameters.flow.shear_stress ? share_for_creep : 1) *
                        std::max(first, start_up_growth * age)});
    limits.push_back(
      state.flow.step_limit(step.is_second_order, state.least_viscosity()));

    // A sudden start has far shorter waves than the slowest across the gap. But
    // if even that one is gone in no time, no step need follow it.
    constexpr double no_time = 2.5e-5, shortest_wave = 1. / 50;
    if (const double time = momentum_time(parameters); time > no_time * usual)
      {
        const Parameters::Fluid &fluid = parameters.fluid;
        scales.quickest_stop           = std::min(
          scales.quickest_stop,
          shortest_wave * time * fluid.solvent_viscosity / fluid.viscosity);
        scales.slowest_stop = std::max(scales.slowest_stop, time / 2);
      }
    const double spring_time = 1 / loads.spring_rate(now, bodies);
    const auto   own_motion  = [&](const double size) {
      return std::max((step.is_second_order ? 1 : lie_factor_for_own_motion) *
                        size,
                      TimeStep::instant * now);
    };
    limits.push_back({"inertia", own_motion(for_inertia())});
    limits.push_back(
      {sentence("an added load that acts as a spring, within a time of ",
                spring_time),
       own_motion(own_motion_per_step * spring_time),
       most_own_motion * spring_time});

    if (!parameters.time.step)
      follow_forcing(
        std::min(state.health.step_factor * size_so_far(),
                 step.previous_size > 0 ? 2 * step.previous_size : unlimited));
    follow_first_rank(&step.size, 1, bodies.communicator());
    Assert(step.size > 0, dealii::ExcMessage("A limit has left no step."));
  }


  double
  StepControl::size_so_far() const
  {
    double size = unlimited;
    for (const StepLimit &limit : limits)
      size = std::min(size, limit.step);
    return parameters.time.step ? step.size : size;
  }


  double
  StepControl::for_strain(const double ahead) const
  {
    return (state.polymer && !parameters.spheres.empty() ?
              strain_per_step_around_bodies :
              strain_per_step) /
           std::max(clock.imposed_rate(clock.defined_time(now + ahead)),
                    scales.rate);
  }


  double
  StepControl::usual_step() const
  {
    double size = for_strain(0);
    if (state.polymer)
      {
        // A polymer that is far faster than the flow is followed only until it
        // has forgotten the start. The paper's schemes cannot treat it as a
        // viscosity, and hold on for as many steps as a user would wait for.
        constexpr double until_forgotten = 120, while_bearable = 1e4;
        const double     n_steps =
          state.method.is_semi_lagrangian && step.is_second_order ?
                until_forgotten :
                while_bearable;
        const double resolved =
          parameters.fluid.relaxation_time / Polymer::steps_per_relaxation_time;
        // Nor can any scheme, where the polymer has not yielded.
        const double grown =
          yield_stress_of(state.polymer->modes) > 0 ?
            0 :
            std::max(slow_growth * (age - n_steps * resolved),
                     TimeStep::instant / least_first_share * now);
        size = std::min(
          size,
          std::max(resolved,
                   std::min(least_share_for_relaxation * size, grown)));
      }
    if (size == unlimited)
      size = time_to_set_in(
        [this](const double ahead) { return for_strain(ahead) - ahead; },
        parameters.time.end);

    // A flow that is about to set in counts, unless a shorter step ends before.
    while (for_strain(size) < size / 2)
      size /= 2;
    return std::min(size, for_strain(size));
  }


  void
  StepControl::add_polymer_limits(const Polymer &polymer, const double usual)
  {
    const auto trial = [&] {
      return TimeStep{now, size_so_far(), 0, step.is_second_order};
    };
    const Bodies &bodies = state.suspension.bodies;

    if (parameters.time.step)
      {
        if (!is_uniform(parameters, clock.forcing))
          limits.push_back(polymer.stress_limit(trial(), 1));
        return;
      }

    // The limits below serve the accuracy of a disturbance, if there is one.
    if (is_uniform(parameters, clock.forcing) && step.is_second_order &&
        state.method.is_semi_lagrangian && !state.method.fills_bodies)
      return;

    const std::optional<TraceLimit> bound =
      polymer.modes[0].model->trace_limit();
    if (polymer.stress_limit(trial(), 1).step <
        least_share_for_stress * (step.is_second_order ? 1 : lie_factor) *
          usual)
      throw RunError(
        "The polymer's stress has outgrown any reasonable step, with " +
        polymer.describe_longest() +
        ". Lower Fluid/Relaxation time, or give the solvent more of the "
        "viscosity." +
        (polymer.modes[0].is_oldroyd_b ?
           " Oldroyd-B stretches without limit, so another Fluid/Model may "
           "help too." :
           "") +
        (bound ? " A larger Fluid/" + bound->key + " makes it less stiff." :
                 ""));

    for (const double time : {now, clock.defined_time(now + size_so_far())})
      limits.push_back(polymer.transport_limit(
        state.flow.current.transport_speed(clock.flow_at(time))));

    // The added viscosity follows the highest peak, and keeps a crowd stable.
    const int n_bodies = bodies.partition->n_bodies;
    limits.push_back(polymer.stress_limit(
      trial(),
      state.method.is_semi_lagrangian && step.is_second_order && n_bodies > 2 ?
        polymer.stiffness_share(owned_balls(bodies), n_bodies) :
        1));
  }


  double
  StepControl::for_inertia() const
  {
    // After so many stopping times, nothing is left of the imbalance.
    constexpr double forgotten = 30;
    if (age >= forgotten * scales.slowest_stop)
      return unlimited;
    double size = slow_growth * age;

    // On the polymer's spring a body swings, with the geometric mean of both
    // times for each radian. The solvent or relaxation damps that as exp(-t /
    // 2), and a step's error is the amplitude times the step's cube.
    if (state.polymer)
      {
        const double lambda = parameters.fluid.relaxation_time;
        size                = std::min(
          size,
          own_motion_per_step * std::sqrt(scales.quickest_stop * lambda) *
            std::exp(age / (6 * std::min(lambda, scales.slowest_stop))));
      }
    return std::max(size, own_motion_per_step * scales.quickest_stop);
  }


  void
  StepControl::follow_forcing(double size)
  {
    // At time 0, an instant is measured by this share of the step.
    constexpr double earliest_share = 1e-4;
    const double     earliest       = earliest_share * size;

    // A damped extrapolation feels a sudden change of the step.
    const bool evenly =
      state.method.is_semi_lagrangian && !parameters.spheres.empty();

    // Stop an instant before a jump, and cross it in a step of two instants.
    double stop = clock.end();
    if (const std::optional<double> jump =
          next_jump(std::min(now + 2 * size, stop)))
      {
        const double instant = TimeStep::instant * std::max(*jump, earliest);
        if (const double left = *jump - now; left < 2 * instant)
          {
            step.size = clock.fit(std::max(2 * left, instant), stop, evenly);
            step.crosses_jump = true;
            return;
          }
        stop = *jump - instant;
      }

    // Each try halves the bend.
    constexpr double shortening = 0.7;
    while (size > TimeStep::instant * std::max(now, earliest) &&
           !is_forcing_linear(std::min(now + size, stop)))
      size *= shortening;
    step.size = clock.fit(size, stop, evenly);
  }


  bool
  StepControl::is_forcing_linear(const double time) const
  {
    return std::all_of(waveforms.begin(), waveforms.end(), [&](auto &entry) {
      return entry.first.is_linear(now, time, bend_per_step, entry.second);
    });
  }


  std::optional<double>
  StepControl::next_jump(const double time) const
  {
    std::optional<double> first;
    for (const auto &[waveform, scale] : waveforms)
      if (const std::optional<double> jump = waveform.first_jump(
            now, first.value_or(time), bend_per_step, scale))
        first = jump;
    return first;
  }


  double
  StepControl::next_epoch() const
  {
    // A jump starts a new epoch. A quick change throws bodies off their balance
    // too, and leaves an epoch as young as its steps suggest.
    const double end = clock.end_of(step);
    if (parameters.time.step)
      return clock.state.epoch;
    if (next_jump(end))
      return end;
    if (step.size < 2 * scales.slowest_stop &&
        !is_forcing_linear(end + step.size))
      return std::max(clock.state.epoch, end - step.size / slow_growth);
    return clock.state.epoch;
  }


  std::string
  StepControl::warning() const
  {
    // The automatic step leaves out only a polymer far faster than the flow.
    if (!parameters.time.step)
      return relaxation_warning(parameters, clock.forcing, step.size);

    if (load_waveform.is_missed_by(now, step.size, load_waveform.peak))
      return missed_text(load_waveform, now);
    for (const StepLimit &limit : limits)
      if (step.size > limit.longest_fixed)
        return sentence("At t = ",
                        now,
                        ", Time/Step is too long to follow ",
                        limit.subject,
                        limit.is_for_stability ? " to stay stable." : ".",
                        shorten_it);
    return "";
  }


  double
  expected_step(const Parameters &parameters, const Forcing &forcing)
  {
    if (parameters.time.step)
      return *parameters.time.step;

    // See TimeScales. A heavy body may never reach its settling speed.
    const double weight_of_slip =
      MethodTraits(parameters).is_semi_lagrangian ? 1 : 0.25;
    const double end = parameters.time.end;
    double rate = std::max(forcing.peak_rate_at_spheres(parameters), 1 / end);
    for (const Parameters::Sphere &body : parameters.spheres)
      {
        const double falling = body.density > parameters.fluid.density ?
                                 parameters.flow.gravity.norm() * end / 2 :
                                 unlimited;
        rate                 = std::max(rate,
                        weight_of_slip *
                          std::min(settling_speed(body, parameters), falling) /
                          shape_of(body).least_radius());
      }

    const bool has_polymer = !parameters.fluid.modes.empty();
    double     size        = (has_polymer && !parameters.spheres.empty() ?
                                strain_per_step_around_bodies :
                                strain_per_step) /
                  rate;
    if (has_polymer)
      size = std::clamp(parameters.fluid.relaxation_time /
                          Polymer::steps_per_relaxation_time,
                        least_share_for_relaxation * size,
                        size);
    if (parameters.time.scheme == Parameters::Time::Scheme::lie)
      size *= lie_factor;
    return std::min(
      size, std::sqrt(8 * bend_per_step) / frequency_of_forcing(parameters));
  }


  std::vector<std::string>
  fixed_step_warnings(const Parameters &parameters, const Forcing &forcing)
  {
    if (!parameters.time.step)
      return {};
    const double size = std::min(*parameters.time.step, parameters.time.end);

    std::vector<std::string> warnings;
    if (const std::string text = relaxation_warning(parameters, forcing, size);
        !text.empty())
      warnings.push_back(text);

    for (const Waveform *waveform :
         {&forcing.shear, &forcing.pressure, &forcing.walls})
      {
        const double scale = std::max(
          waveform->peak, waveform == &forcing.walls ? forcing.peak_rate() : 0);
        if (const auto time =
              waveform->first_miss(size, parameters.time.end, scale))
          warnings.push_back(missed_text(*waveform, *time));
      }

    if (const double strain = size * forcing.peak_rate_at_spheres(parameters);
        strain > most_strain && !parameters.spheres.empty())
      warnings.push_back(
        sentence("Time/Step strains the fluid by ",
                 strain,
                 " at a time, which is too much to follow the spheres.",
                 shorten_it));
    return warnings;
  }
} // namespace OldroydSpheres::internal
