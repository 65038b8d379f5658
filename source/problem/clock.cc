#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/problem/clock.h>

#include <algorithm>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Times closer than this share of a step count as the same. */
    constexpr double slack = 1e-6;
  } // namespace


  Clock::Clock(const Parameters &parameters)
    : parameters(parameters)
  {
    forget_history();
  }


  void
  Clock::forget_history()
  {
    state.last_step       = 0;
    state.epoch           = state.time;
    state.peak_shear_rate = std::abs(flow_at(state.time).shear_rate);
    state.peak_pressure_gradient =
      std::abs(flow_at(state.time).pressure_gradient);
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
  Clock::n_intervals(const double time) const
  {
    return std::floor(time / *parameters.output.field_interval + slack);
  }


  TimeStep
  Clock::propose(const Pace &pace) const
  {
    TimeStep step{state.time,
                  0,
                  state.last_step,
                  parameters.time.scheme ==
                    Parameters::Time::Scheme::second_order};

    double left = parameters.time.end - state.time;
    if (parameters.time.step)
      {
        step.size = left < *parameters.time.step * (1 + slack) ?
                      left :
                      *parameters.time.step;

        // A resumed run may follow a sliver, from which nothing can be
        // inferred.
        if (step.size > 4 * step.previous_size)
          step.previous_size = 0;
        return step;
      }

    // Land on the times of output, and leave no sliver of a step before one.
    const double size = automatic_size(pace);
    if (const double interval = parameters.output.field_interval.value_or(0);
        interval > 0)
      if (const double due =
            (n_intervals(state.time) + 1) * interval - state.time;
          due < left - slack * interval)
        left = due;
    step.size = left < size * (1 + slack) ? left : std::min(size, left / 2);

    // A damped forecast feels a sudden change of the step, so spread it out.
    if (pace.wants_even_steps && left < 12 * size)
      step.size = left / std::ceil(left / (size * (1 + slack)));
    return step;
  }


  void
  Clock::advance(const TimeStep &step)
  {
    state.strain += step.size * mean_flow(step).shear_rate;
    state.time      = step.end();
    state.last_step = step.size;
    ++state.n_steps;

    // Keep round-off out of the times that users will look for.
    const auto snap_to = [&](const double time) {
      if (std::abs(state.time - time) < slack * step.size)
        state.time = time;
    };
    if (const double interval = parameters.output.field_interval.value_or(0);
        interval > 0)
      snap_to(n_intervals(state.time) * interval);
    if (const std::optional<double> &size = parameters.time.step)
      snap_to(std::round(state.time / *size) * *size);
    snap_to(parameters.time.end);

    const UndisturbedFlow flow = flow_at(state.time);
    state.peak_shear_rate =
      std::max(state.peak_shear_rate, std::abs(flow.shear_rate));
    state.peak_pressure_gradient =
      std::max(state.peak_pressure_gradient, std::abs(flow.pressure_gradient));
  }


  bool
  Clock::are_fields_due() const
  {
    const std::optional<double> &interval = parameters.output.field_interval;
    if (!interval)
      return false;
    return is_at_end() ||
           (*interval > 0 && (state.n_steps == 0 ||
                              n_intervals(state.time) >
                                n_intervals(state.time - state.last_step)));
  }
} // namespace OldroydSpheres::internal
