#pragma once

#include <oldroyd_spheres/problem/clock.h>

namespace OldroydSpheres::internal
{
  /**
   * How long the next step may be, to stay accurate and stable. doc/method.md
   * lists the limits.
   */
  class StepSize
  {
  public:
    StepSize(const Clock &clock, const Pace &pace);

    /** All limits but that of the forcing. */
    double
    for_state() const;

    /**
     * The longest step, up to @p size, that a @p share of the polymer's
     * stiffness allows.
     */
    double
    for_stress(double size, double share) const;

    /** The same for the forcing. No step passes the time @p stop. */
    double
    for_forcing(double size, double stop) const;

    /** Whether all that drives the flow is nearly linear up to @p time. */
    bool
    is_forcing_linear(double time) const;

    /** The first time, up to @p time, that lies past a jump of the forcing. */
    std::optional<double>
    next_jump(double time) const;

    /** Steps grow by this share of their age while inertia has its say. */
    static constexpr double inertial_growth = 1. / 20;

  private:
    /** The step that the rates of strain and relaxation ask for. */
    double
    nominal() const;

    /** With what fast modes hand to it in a step of this size. */
    double
    solvent_over(double size) const;

    double
    for_transport(double size) const;

    double
    for_inertia() const;

    /** Each waveform, with the size against which its changes count. */
    std::array<std::pair<const Waveform &, double>, 4>
    waveforms() const;

    const Clock      &clock;
    const Pace       &pace;
    const Parameters &parameters;
    const double      now;
    const double      age; ///< The time since the clock's epoch.
    const bool        is_lie;
  };
} // namespace OldroydSpheres::internal
