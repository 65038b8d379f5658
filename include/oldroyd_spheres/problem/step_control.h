#pragma once

#include <oldroyd_spheres/problem/time_scales.h>

namespace OldroydSpheres::internal
{
  /**
   * Chooses the next step. It gathers one list of limits from the parts. The
   * shortest gives an automatic step, and any of them may warn of a fixed one.
   * doc/method.md has them in a table. Construction is collective.
   */
  class StepControl
  {
  public:
    StepControl(const State &state, const ExternalLoads &loads);

    TimeStep step;

    /** What it is too long for, or "". */
    std::string
    warning() const;

    /** Clock::State::epoch, once the step is taken. */
    double
    next_epoch() const;

  private:
    /** The step that the rate of strain asks for, so far @p ahead. */
    double
    for_strain(double ahead) const;

    /** The step that the rates of strain and of relaxation ask for. */
    double
    usual_step() const;

    void
    add_polymer_limits(const Polymer &polymer, double usual);

    /** That of the bodies and the fluid, while they are out of balance. */
    double
    for_inertia() const;

    /** A fixed step, or else the shortest of the limits so far. */
    double
    size_so_far() const;

    /** Shorten the automatic step for the forcing, and fit it to the clock. */
    void
    follow_forcing(double size);

    /** Whether all that drives the flow is nearly linear up to @p time. */
    bool
    is_forcing_linear(double time) const;

    /** The first time, up to @p time, that lies past a jump of the forcing. */
    std::optional<double>
    next_jump(double time) const;

    const State      &state;
    const Parameters &parameters;
    const Clock      &clock;
    const double      now;
    const double      age; ///< The time since the clock's epoch.

    TimeScales             scales;
    const Waveform         load_waveform;
    std::vector<StepLimit> limits;

    /** Each waveform, with the size against which its changes count. */
    const std::array<std::pair<const Waveform &, double>, 4> waveforms;
  };

  /** The step after the start-up, as far as the input alone shows it. */
  double
  expected_step(const Parameters &parameters, const Forcing &forcing);

  /** The warnings about a fixed step that the input alone shows. */
  std::vector<std::string>
  fixed_step_warnings(const Parameters &parameters, const Forcing &forcing);
} // namespace OldroydSpheres::internal
