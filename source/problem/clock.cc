#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/base/step_limit.h>
#include <oldroyd_spheres/parameters/drive.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/problem/clock.h>


#include <algorithm>
#include <iomanip>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** An automatic step lands on its goal to this share of the time. */
    constexpr double round_off = 1e-12;

    /** A crowd that yields so many times more slowly than its fluid is jammed.
     */
    constexpr double slowest_yielding = 1000;

    /** The share of End strain by which the steps' sum of the strain may err.
     */
    constexpr double strain_slack = 1e-3;

    /** The key whose expression has given no finite number, or null. */
    const char *
    undefined_key(const UndisturbedFlow &flow, const Parameters &parameters)
    {
      for (const auto &[key, value] :
           {std::pair(shear_key(parameters), flow.shear_rate),
            {"Flow/Mean velocity", flow.mean_velocity},
            {"Flow/Flow rate", flow.set_flow_rate.value_or(0)},
            {"Flow/Pressure gradient", flow.pressure_gradient}})
        if (!std::isfinite(value))
          return key;
      return nullptr;
    }
  } // namespace


  Clock::Clock(const Input &input)
    : parameters(input.parameters)
    , forcing(input)
    , latest_end((is_end_estimated() ? slowest_yielding : 1) *
                 parameters.time.end)
  {
    state.steering.rate = state.steering.earlier_rate =
      parameters.flow.shear_rate(0);
    forget_history();
  }

  double
  Clock::end() const
  {
    if (!is_end_estimated())
      return latest_end;

    // The last step misses its goal a little, as the rate changes within it.
    constexpr double near_enough = 0.01;
    const double     rate = std::abs(state.steering.rate), left = strain_left();
    return left <= near_enough * rate * state.last_step ?
             state.time :
             std::min(latest_end, state.time + left / rate);
  }


  double
  Clock::strain_left() const
  {
    return parameters.time.end_strain.value() - state.steering.total_strain;
  }


  void
  Clock::find_end_anew()
  {
    if (!parameters.time.end_strain)
      return;
    const double left   = strain_left();
    const double leeway = strain_slack * parameters.time.end_strain.value();
    if (left < -leeway)
      throw InputError(
        sentence("Time/End strain: the checkpoint is already at a strain of ",
                 state.steering.total_strain,
                 ". Choose a larger one, or leave out --resume."));

    const auto time_for = [&](const double strain) {
      return strain <= 0 ?
               0 :
               time_of_strain(
                 [&](const double ahead) {
                   return parameters.flow.shear_rate(state.time + ahead);
                 },
                 strain);
    };

    // Unless the rate has changed, the end is that of an unbroken run.
    const double planned = latest_end - state.time;
    if (is_end_estimated())
      latest_end = std::max(latest_end, slowest_yielding * state.time);
    else if (planned >= time_for(left - leeway).value_or(unlimited) &&
             planned <= time_for(left + leeway).value_or(unlimited))
      return;
    else if (const std::optional<double> ahead = time_for(left))
      latest_end = state.time + *ahead;
    else
      throw InputError(
        "Time/End strain: from the checkpoint on, the walls never shear the "
        "fluid so far. Set Time/End time in its place.");
  }


  void
  Clock::forget_history()
  {
    state.last_step = 0;
    state.epoch     = state.time;
    note_peaks();
  }


  void
  Clock::note_peaks()
  {
    const UndisturbedFlow flow = flow_at(state.time);
    state.peak_shear_rate =
      std::max(state.peak_shear_rate, std::abs(flow.shear_rate));
    state.peak_pressure_gradient =
      std::max(state.peak_pressure_gradient, std::abs(flow.pressure_gradient));
  }


  void
  Clock::forget_peaks(const double remembers)
  {
    // An oscillation is nearly back within this strain, and so keeps even
    // steps.
    constexpr double nearly = 0.8, horizon = 8;
    const auto       forget =
      [&](double &peak, const Waveform &waveform, const double to_rate) {
        const double rate = peak * to_rate;
        if (rate > remembers && !waveform.reaches(nearly * rate,
                                                  state.time,
                                                  state.time + horizon / rate))
          peak = remembers / to_rate;
      };
    forget(state.peak_shear_rate, forcing.shear, 1);
    forget(state.peak_pressure_gradient,
           forcing.pressure,
           forcing.rate_per_gradient);
    note_peaks();
  }


  double
  Clock::imposed_rate(const double time) const
  {
    UndisturbedFlow flow = flow_at(time);
    flow.shear_rate =
      std::max(state.peak_shear_rate, std::abs(flow.shear_rate));
    flow.pressure_gradient =
      std::max(state.peak_pressure_gradient, std::abs(flow.pressure_gradient));
    return flow.highest_rate();
  }


  UndisturbedFlow
  Clock::flow_at(const double time) const
  {
    const UndisturbedFlow flow = undisturbed_flow(parameters, time);
    if (const char *const key = undefined_key(flow, parameters))
      throw RunError(
        sentence(key,
                 " is not a finite number at t = ",
                 std::setprecision(6),
                 time,
                 ". Change the expression, or end the run sooner."));
    return parameters.flow.shear_stress ? flow_at(time, steered_rate(time)) :
                                          flow;
  }

  UndisturbedFlow
  Clock::flow_at(const double time, const double shear_rate) const
  {
    UndisturbedFlow flow = undisturbed_flow(parameters, time);
    flow.shear_rate      = shear_rate;
    if (flow.set_flow_rate)
      flow.pressure_gradient = flow.gradient_for(*flow.set_flow_rate);
    return flow;
  }

  double
  Clock::steered_rate(const double time) const
  {
    const Steering &known = state.steering;
    const Knot      other =
      time < state.time ?
             Knot{state.time - state.last_step, known.earlier_rate} :
             coming.value_or(Knot{state.time, known.rate});
    if (other.time == state.time)
      return known.rate;
    return known.rate +
           std::min(1., (time - state.time) / (other.time - state.time)) *
             (other.rate - known.rate);
  }

  void
  Clock::foresee(const TimeStep &step)
  {
    coming = {step.end(),
              step.at_end(state.steering.rate, state.steering.earlier_rate)};
  }

  void
  Clock::steer(const double shear_rate, const bool from_start)
  {
    if (from_start)
      state.steering.rate = shear_rate;
    if (coming)
      coming->rate = shear_rate;
  }


  double
  Clock::defined_time(const double time) const
  {
    return time <= end() || undefined_key(undisturbed_flow(parameters, time),
                                          parameters) == nullptr ?
             time :
             end();
  }


  std::array<UndisturbedFlow, 2>
  Clock::flows_within(const TimeStep &step) const
  {
    // Gauss's rule never samples the ends, where a user may have put a jump.
    const double middle = step.start + step.size / 2;
    const double offset = step.size / std::sqrt(12.);
    return {flow_at(middle - offset), flow_at(middle + offset)};
  }


  UndisturbedFlow
  Clock::mean_flow(const TimeStep &step) const
  {
    const auto [a, b] = flows_within(step);
    return {(a.shear_rate + b.shear_rate) / 2,
            (a.pressure_gradient + b.pressure_gradient) / 2,
            a.viscosity,
            a.height,
            (a.mean_velocity + b.mean_velocity) / 2};
  }


  double
  Clock::shear_change(const TimeStep &step) const
  {
    const auto [a, b] = flows_within(step);
    return std::sqrt(3.) * (b.shear_rate - a.shear_rate);
  }


  double
  Clock::n_intervals(const double time, const double interval) const
  {
    const double count = time / interval;
    return std::floor(count +
                      (parameters.time.step ? slack : round_off * count));
  }


  TimeStep
  Clock::next_step() const
  {
    TimeStep step{state.time,
                  0,
                  state.time > state.epoch ? state.last_step : 0,
                  parameters.time.scheme ==
                    Parameters::Time::Scheme::second_order};

    if (!parameters.time.step)
      return step;

    const double left = end() - state.time;
    step.size =
      left < *parameters.time.step * (1 + slack) ? left : *parameters.time.step;

    // A resumed run may follow a sliver, from which nothing can be inferred.
    constexpr double most_growth = 4;
    if (step.size > most_growth * step.previous_size)
      step.previous_size = 0;
    return step;
  }


  double
  Clock::fit(const double size, const double stop, const bool evenly) const
  {
    double left = stop - state.time;
    if (const double interval = parameters.output.field_interval.value_or(0);
        interval > 0)
      if (const double due =
            (n_intervals(state.time, interval) + 1) * interval - state.time;
          due < left - (stop == end() ? slack * interval : 0))
        left = due;

    // So many even steps differ from the others by under a tenth.
    constexpr double n_even_steps = 12;
    if (evenly && left < n_even_steps * size)
      return left / std::ceil(left / (size * (1 + slack)));

    // Leave no sliver of a step.
    return left < size * (1 + slack) ? left : std::min(size, left / 2);
  }


  double
  Clock::end_of(const TimeStep &step) const
  {
    double     end     = step.end();
    const auto snap_to = [&](const double time) {
      if (std::abs(end - time) <
          (parameters.time.step ? slack * step.size : round_off * time))
        end = time;
    };
    if (const double interval = parameters.output.field_interval.value_or(0);
        interval > 0)
      snap_to(n_intervals(end, interval) * interval);
    if (const std::optional<double> &size = parameters.time.step)
      snap_to(std::round(end / *size) * *size);
    snap_to(this->end());
    return end;
  }


  void
  Clock::advance(const TimeStep &step, const double epoch)
  {
    const auto [a, b]     = flows_within(step);
    const double time     = end_of(step);
    Steering    &steering = state.steering;
    steering.earlier_rate =
      std::exchange(steering.rate, flow_at(time).shear_rate);
    steering.total_strain +=
      step.size * (std::abs(a.shear_rate) + std::abs(b.shear_rate)) / 2;
    coming.reset();

    state.strain += step.size * ((a.shear_rate + b.shear_rate) / 2);
    state.time      = time;
    state.last_step = step.size;
    ++state.n_steps;

    state.epoch = epoch;
    note_peaks();
  }


  bool
  Clock::has_completed(const double interval,
                       const double time,
                       const double step_size) const
  {
    return time == 0 || n_intervals(time, interval) >
                          n_intervals(time - step_size, interval);
  }


  bool
  Clock::are_fields_due(const double time, const double step_size) const
  {
    const std::optional<double> &interval = parameters.output.field_interval;
    return interval &&
           (time >= end() ||
            (*interval > 0 && has_completed(*interval, time, step_size)));
  }


  bool
  Clock::are_fields_due_after(const TimeStep &step) const
  {
    // Where the end is an estimate, any step near it may turn out to be the
    // last.
    const bool may_end = end() < latest_end && step.end() + step.size >= end();
    return are_fields_due(may_end ? end() : end_of(step), step.size);
  }

  bool
  Clock::is_row_due(const double interval) const
  {
    return interval <= state.last_step ||
           has_completed(interval, state.time, state.last_step) || is_at_end();
  }

  bool
  Clock::are_sphere_rows_due() const
  {
    return is_row_due(parameters.output.table_interval) || are_fields_due();
  }

  bool
  Clock::are_profiles_due() const
  {
    const std::optional<double> &interval = parameters.output.profile_interval;
    return interval && is_row_due(*interval);
  }
} // namespace OldroydSpheres::internal
