#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/parameters/parameters.h>

#include <cstdint>

namespace OldroydSpheres::internal
{
  /** Keeps the time, and chooses each step. doc/method.md lists the limits. */
  class Clock
  {
  public:
    /** How fast the present state changes. */
    struct Pace
    {
      /** The highest rate at which a sphere turns, or slips by its radius. */
      double sphere_rate = 0;

      /** The highest rate at which a lubricated gap closes. */
      double closing_rate = 0;

      /** See Disturbance::transport_speed(). Empty if it sets no limit. */
      std::function<double(const UndisturbedFlow &)> transport_speed;

      /** See Polymer::stiffness(). */
      double stiffness = 0;

      /** Whether to approach a time of output in steps of equal size. */
      bool wants_even_steps = false;

      /** For a message: where the polymer is stretched most. */
      std::string hot_spot;
    };

    struct State
    {
      double        time    = 0;
      double        strain  = 0;
      std::uint64_t n_steps = 0;

      /** Zero at the start, and after a change of the fluid or the flow. */
      double last_step = 0;

      /** When that was. Steps grow from small after it. */
      double epoch = 0;

      /** The largest sizes that the expressions in Flow have had. */
      double peak_shear_rate        = 0;
      double peak_pressure_gradient = 0;
    };

    explicit Clock(const Parameters &parameters);

    bool
    is_at_end() const
    {
      return state.time >= parameters.time.end;
    }

    /** Throws a RunError if the expressions are not finite at this time. */
    UndisturbedFlow
    flow_at(double time) const;

    /** The average over a step. */
    UndisturbedFlow
    mean_flow(const TimeStep &step) const;

    /** How much the shear rate grows over a step, by a linear fit. */
    double
    shear_change(const TimeStep &step) const;

    TimeStep
    propose(const Pace &pace) const;

    void
    advance(const TimeStep &step);

    /** Whether the last step reached a multiple of Output/Field interval. */
    bool
    are_fields_due() const;

    /** Let the multistep formulas start afresh. */
    void
    forget_history();

    State state;

  private:
    /** At a step's two Gauss points. */
    std::array<UndisturbedFlow, 2>
    flows_within(const TimeStep &step) const;

    double
    automatic_size(const Pace &pace) const;

    /** The step that the rates of strain and relaxation ask for. */
    double
    nominal_size(const Pace &pace) const;

    /** The longest step, up to @p size, that transport and the stress allow. */
    double
    limit_for_polymer(const Pace &pace, double size) const;

    /** The rate at which the imposed flow strains the fluid, up to @p time. */
    double
    imposed_rate(double time) const;

    /** Whether all expressions are nearly linear over a step of this size. */
    bool
    resolves_forcing(double size) const;

    /** The multiples of Output/Field interval that @p time has reached. */
    double
    n_intervals(double time) const;

    const Parameters &parameters;
  };
} // namespace OldroydSpheres::internal
