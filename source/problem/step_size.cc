// How the Clock keeps a step accurate and stable. doc/method.md lists the
// limits.

#include <oldroyd_spheres/base/added_viscosity.h>
#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/problem/clock.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    // What one automatic step of the second-order scheme may hold at most.
    constexpr double strain_per_step     = 0.04;
    constexpr double closing_per_step    = 0.2;
    constexpr double courant_number      = 0.9;
    constexpr double relaxation_per_step = 1. / 6;

    /** Beside a sphere, the fluid is strained faster than by the walls. */
    constexpr double strain_per_step_around_spheres = 0.025;

    /** The Lie scheme is of first order, and needs the paper's 0.001. */
    constexpr double lie_factor = 1. / 40;
  } // namespace


  double
  Clock::imposed_rate(const double time) const
  {
    const UndisturbedFlow flow = flow_at(time);
    return std::max(state.peak_shear_rate, std::abs(flow.shear_rate)) +
           std::max(state.peak_pressure_gradient,
                    std::abs(flow.pressure_gradient)) *
             flow.height / (2 * flow.viscosity);
  }


  bool
  Clock::resolves_forcing(const double size) const
  {
    const auto is_linear = [&](const auto &f, double peak) {
      const double start = f(state.time), end = f(state.time + size);
      double       deviation = 0;
      // Uneven samples, so that no period can hide between them, and enough to
      // find a pulse that lasts a few ten-thousandths of the run.
      for (int i = 1; i <= 6 + 1e4 * size / parameters.time.end; ++i)
        {
          const double x     = std::fmod(i * 0.6180339887, 1);
          const double value = f(state.time + x * size);
          deviation =
            std::max(deviation, std::abs(value - start - x * (end - start)));
          peak = std::max(peak, std::abs(value));
        }
      return deviation <= 5e-4 * peak; // A sine gets 100 steps a period.
    };
    return is_linear(parameters.flow.shear_rate, state.peak_shear_rate) &&
           is_linear(parameters.flow.pressure_gradient,
                     state.peak_pressure_gradient) &&
           is_linear(parameters.flow.mean_velocity,
                     imposed_rate(state.time) * parameters.domain.size[2] / 2);
  }


  double
  Clock::nominal_size(const Pace &pace) const
  {
    const bool   has_polymer = parameters.fluid.polymer_viscosity > 0;
    const double strain      = has_polymer && !parameters.spheres.empty() ?
                                 strain_per_step_around_spheres :
                                 strain_per_step;
    const auto   by_strain   = [&](const double time) {
      return strain / std::max(imposed_rate(time), pace.sphere_rate);
    };

    // A polymer that relaxes far faster than the flow needs no following.
    double size = by_strain(state.time);
    if (has_polymer)
      size = std::min(
        size,
        std::max(relaxation_per_step * parameters.fluid.relaxation_time,
                 std::min(size / 20, parameters.time.end / 1e4)));
    if (!std::isfinite(size))
      size = parameters.time.end / 100;

    // A flow that is about to set in counts as well.
    return std::min(
      size, by_strain(std::min(state.time + size, parameters.time.end)));
  }


  double
  Clock::limit_for_polymer(const Pace &pace, double size) const
  {
    if (pace.transport_speed)
      for (const double time :
           {state.time, std::min(state.time + size, parameters.time.end)})
        size = std::min(size,
                        courant_number * parameters.domain.cell_size /
                          pace.transport_speed(flow_at(time)));

    // The polymer's viscosity over a step, g in AddedViscosity, must stay below
    // the solvent's for Lie. Otherwise this bound is for accuracy.
    const Parameters::Fluid &fluid  = parameters.fluid;
    const double             lambda = fluid.relaxation_time;
    const bool is_lie = parameters.time.scheme == Parameters::Time::Scheme::lie;
    const double largest_g =
      is_lie ? fluid.solvent_viscosity :
               3 * fluid.solvent_viscosity + fluid.viscosity / 4;
    const double share =
      largest_g / (AddedViscosity::margin * pace.stiffness * 2 * lambda);

    // A polymer that is hardly stretched and too fast to follow is a mere
    // viscosity, which needs no such bound.
    const bool is_viscous =
      !is_lie && size > 1.01 * relaxation_per_step * lambda &&
      pace.stiffness * lambda < 3 * fluid.polymer_viscosity;
    return share < 1 && !is_viscous ?
             std::min(size, 2 * lambda * std::atanh(share)) :
             size;
  }


  double
  Clock::automatic_size(const Pace &pace) const
  {
    const double left    = parameters.time.end - state.time;
    const double nominal = nominal_size(pace);
    const double factor =
      parameters.time.scheme == Parameters::Time::Scheme::lie ? lie_factor : 1;

    double size = factor * std::clamp(pace.closing_rate > 0 ?
                                        closing_per_step / pace.closing_rate :
                                        nominal,
                                      nominal / 8,
                                      nominal);
    double first = nominal / 16;
    if (parameters.fluid.polymer_viscosity > 0)
      {
        size = limit_for_polymer(pace, size);
        if (size < factor * nominal / 200)
          throw RunError(
            "The polymer's stress has outgrown any reasonable step, with " +
            pace.hot_spot +
            ". Lower Fluid/Relaxation time, raise Fluid/Retardation time, or "
            "choose a Fluid/Model of finite stretch.");

        // From rest, the flow changes within the retardation time.
        const Parameters::Fluid &fluid = parameters.fluid;
        const double             retardation =
          fluid.relaxation_time * fluid.solvent_viscosity / fluid.viscosity;
        first = std::clamp(retardation / 10, nominal / 100, first);
      }

    size = std::min(size, std::max(first, (state.time - state.epoch) / 10));
    if (state.last_step > 0)
      size = std::min(size, 2 * state.last_step);

    // A jump is never resolved, but a step this short makes it harmless.
    while (size > std::min(nominal, parameters.time.end) / 4096 &&
           !resolves_forcing(std::min(size, left)))
      size *= 0.7;
    return size;
  }
} // namespace OldroydSpheres::internal
