#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/problem/forcing.h>
#include <oldroyd_spheres/problem/steering.h>


#include <array>
#include <cstdint>

namespace OldroydSpheres::internal
{
  /** Keeps the time, and fits each step to the times of output and jumps. */
  class Clock
  {
  public:
    struct State
    {
      double        time    = 0;
      double        strain  = 0;
      std::uint64_t n_steps = 0;

      /** Zero at the start, and after a change of the fluid or the flow. */
      double last_step = 0;

      /** When that was, or the forcing jumped. Steps grow from small then. */
      double epoch = 0;

      /** The largest sizes of the expressions in Flow: see forget_peaks(). */
      double peak_shear_rate        = 0;
      double peak_pressure_gradient = 0;

      /** It is kept up in any run, as a resumed one may set a stress. */
      Steering steering;

      void
      serialize(Archive &archive)
      {
        archive(time,
                strain,
                n_steps,
                last_step,
                epoch,
                peak_shear_rate,
                peak_pressure_gradient);
      }
    };

    /** Times closer than this share of a step count as the same. */
    static constexpr double slack = 1e-6;

    explicit Clock(const Input &input);

    /** Under a set stress, that of an End strain is an estimate until it is
     * reached. */
    double
    end() const;

    /** After a resume, as the strain so far may have come from another rate. */
    void
    find_end_anew();

    /** Whether a set stress has taken all its time, short of End strain. */
    bool
    has_stalled() const
    {
      return is_end_estimated() && state.time >= latest_end;
    }

    bool
    is_at_end() const
    {
      return state.time >= end();
    }

    /** Throws a RunError if the expressions are not finite at this time. */
    UndisturbedFlow
    flow_at(double time) const;

    /** The same with another shear rate. */
    UndisturbedFlow
    flow_at(double time, double shear_rate) const;

    /** Under a set stress: guess the shear rate during a step, until steer()
     * gives it. */
    void
    foresee(const TimeStep &step);

    /** Under a set stress: take the rate that was found for the end of that
     * step, and perhaps for its start. */
    void
    steer(double shear_rate, bool from_start);

    /**
     * A time to look ahead to. Past the end, an expression may be undefined.
     */
    double
    defined_time(double time) const;

    /** The average over a step. */
    UndisturbedFlow
    mean_flow(const TimeStep &step) const;

    /** How much the shear rate grows over a step, by a linear fit. */
    double
    shear_change(const TimeStep &step) const;

    /** The rate at which the imposed flow strains the fluid, up to @p time. */
    double
    imposed_rate(double time) const;

    /**
     * Let go of the peaks that the flow will not soon reach again, down to the
     * rate that a polymer still @p remembers.
     */
    void
    forget_peaks(double remembers);

    /** An automatic one has no size yet. */
    TimeStep
    next_step() const;

    /**
     * The longest step, up to about @p size, that lands well on the next time
     * of output or on @p stop. The last few before it may be spaced @p evenly.
     */
    double
    fit(double size, double stop, bool evenly) const;

    void
    advance(const TimeStep &step, double epoch);

    /** Whether the last step reached a multiple of Output/Field interval. */
    bool
    are_fields_due() const
    {
      return are_fields_due(state.time, state.last_step);
    }

    /** The same for a step that is yet to be taken. */
    bool
    are_fields_due_after(const TimeStep &step) const;

    /** The end of a step, free of round-off where users will look for it. */
    double
    end_of(const TimeStep &step) const;

    /** Whether it reached one of Output/Table interval, or fields are due. */
    bool
    are_sphere_rows_due() const;

    bool
    are_profiles_due() const;

    /** Let the multistep formulas start afresh. */
    void
    forget_history();

    void
    back_up()
    {
      backup = state;
    }

    void
    roll_back()
    {
      state = backup;
      coming.reset();
    }

    const Parameters &parameters;
    const Forcing     forcing;
    State             state;

  private:
    State  backup;
    double latest_end;

    bool
    is_end_estimated() const
    {
      return parameters.time.end_strain && parameters.flow.shear_stress;
    }

    double
    strain_left() const;

    /** Under a set stress: the end of the step in hand, and the rate then. */
    struct Knot
    {
      double time, rate;
    };
    std::optional<Knot> coming;

    /** Linear between the last steps and that, and constant beyond. */
    double
    steered_rate(double time) const;

    bool
    is_row_due(double interval) const;

    /** At a step's two Gauss points. */
    std::array<UndisturbedFlow, 2>
    flows_within(const TimeStep &step) const;


    /** Raise the peaks to the present flow's. */
    void
    note_peaks();

    /** The multiples of an @p interval that @p time has reached. */
    double
    n_intervals(double time, double interval) const;

    /**
     * Whether the step up to a @p time reached one, or the run begins there.
     */
    bool
    has_completed(double interval, double time, double step_size) const;

    bool
    are_fields_due(double time, double step_size) const;
  };
} // namespace OldroydSpheres::internal
