#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/problem/clock.h>
#include <oldroyd_spheres/problem/step_size.h>

#include <algorithm>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Times closer than this share of a step count as the same. */
    constexpr double slack = 1e-6;

    /** An automatic step lands on its goal to this share of the time. */
    constexpr double round_off = 1e-12;
  } // namespace


  Clock::Clock(const Input &input)
    : parameters(input.parameters)
    , forcing(input)
  {
    forget_history();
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
    // An oscillation is back within a strain of 8, and so keeps even steps.
    const auto forget =
      [&](double &peak, const Waveform &waveform, const double to_rate) {
        const double rate = peak * to_rate;
        if (rate > remembers &&
            !waveform.reaches(0.8 * rate, state.time, state.time + 8 / rate))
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
    const UndisturbedFlow flow = flow_at(time);
    return std::max(state.peak_shear_rate, std::abs(flow.shear_rate)) +
           std::max(state.peak_pressure_gradient,
                    std::abs(flow.pressure_gradient)) *
             flow.height / (2 * flow.viscosity);
  }


  UndisturbedFlow
  Clock::flow_at(const double time) const
  {
    const auto value_of = [time](const char *key, const auto &expression) {
      const double value = expression(time);
      if (std::isfinite(value))
        return value;
      std::ostringstream message;
      message << key << " is not a finite number at t = " << time
              << ". Change the expression, or end the run sooner.";
      throw RunError(message.str());
    };
    const Parameters::Flow &flow = parameters.flow;
    return {value_of("Flow/Shear rate", flow.shear_rate),
            value_of("Flow/Pressure gradient", flow.pressure_gradient),
            parameters.fluid.viscosity,
            parameters.domain.size[2],
            value_of("Flow/Mean velocity", flow.mean_velocity)};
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
  Clock::propose(const Pace &pace) const
  {
    TimeStep step{state.time,
                  0,
                  state.time > state.epoch ? state.last_step : 0,
                  parameters.time.scheme ==
                    Parameters::Time::Scheme::second_order};

    if (!parameters.time.step)
      {
        std::tie(step.size, step.crosses_jump) = automatic_size(pace);
        return step;
      }

    const double left = parameters.time.end - state.time;
    step.size =
      left < *parameters.time.step * (1 + slack) ? left : *parameters.time.step;

    // A resumed run may follow a sliver, from which nothing can be inferred.
    if (step.size > 4 * step.previous_size)
      step.previous_size = 0;
    return step;
  }


  std::pair<double, bool>
  Clock::automatic_size(const Pace &pace) const
  {
    const StepSize limits(*this, pace);
    const double   size = limits.for_state();

    // Stop an instant before a jump, and cross it in a step of two instants.
    double stop = parameters.time.end;
    if (const std::optional<double> jump =
          limits.next_jump(std::min(state.time + 2 * size, stop)))
      {
        const double instant = TimeStep::instant * std::max(*jump, 1e-4 * size);
        if (const double left = *jump - state.time; left < 2 * instant)
          return {fit(std::max(2 * left, instant), stop), true};
        stop = *jump - instant;
      }
    return {fit(limits.for_forcing(size, stop), stop), false};
  }


  double
  Clock::fit(const double size, const double stop) const
  {
    double left = stop - state.time;
    if (const double interval = parameters.output.field_interval.value_or(0);
        interval > 0)
      if (const double due =
            (n_intervals(state.time, interval) + 1) * interval - state.time;
          due < left - (stop == parameters.time.end ? slack * interval : 0))
        left = due;

    // A damped extrapolation feels a sudden change of the step, so spread it
    // out.
    if (has_high_order_polymer(parameters) && !parameters.spheres.empty() &&
        left < 12 * size)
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
    snap_to(parameters.time.end);
    return end;
  }


  void
  Clock::advance(const TimeStep &step, const Pace &pace)
  {
    const StepSize limits(*this, pace); // As at the step's start.

    state.strain += step.size * mean_flow(step).shear_rate;
    state.time      = end_of(step);
    state.last_step = step.size;
    ++state.n_steps;

    // A jump starts a new epoch. A quick change throws spheres off their
    // balance too, and leaves an epoch as young as its steps suggest.
    if (!parameters.time.step)
      {
        if (limits.next_jump(state.time))
          state.epoch = state.time;
        else if (step.size < 2 * pace.slowest_stop &&
                 !limits.is_forcing_linear(state.time + step.size))
          state.epoch = std::max(
            state.epoch, state.time - step.size / StepSize::inertial_growth);
      }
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
           (time >= parameters.time.end ||
            (*interval > 0 && has_completed(*interval, time, step_size)));
  }


  bool
  Clock::are_sphere_rows_due() const
  {
    const double interval = parameters.output.table_interval;
    return interval <= state.last_step ||
           has_completed(interval, state.time, state.last_step) ||
           is_at_end() || are_fields_due();
  }
} // namespace OldroydSpheres::internal
