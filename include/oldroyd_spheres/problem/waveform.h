#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  using TimeFunction = std::function<double(double time)>;

  /**
   * Something that drives the flow, as a rate of strain over time. It finds
   * what a step must not pass over: bends, pulses and jumps.
   *
   * Samples alone would miss a short pulse. So it also looks wherever one of
   * its *switches* changes, which are functions that are constant in pieces.
   */
  class Waveform
  {
  public:
    /** It takes @p n_samples over the whole run to find its peak. */
    Waveform(std::string               name,
             TimeFunction              rate,
             std::vector<TimeFunction> switches,
             double                    end_time,
             int                       n_samples);

    static Waveform
    constant(std::string name, double rate);

    /** Sorted: both ends, about @p n_samples more, and each switch's sides. */
    std::vector<double>
    probes(double from, double to, int n_samples) const;

    /** Whether a few samples show it reach this size. */
    bool
    reaches(double size, double from, double to) const;

    /**
     * Whether it keeps to its chord, within @p tolerance times its size there
     * or @p scale, whichever is larger.
     */
    bool
    is_linear(double from, double to, double tolerance, double scale) const;

    /** The first time that lies past a jump of more than that. */
    std::optional<double>
    first_jump(double from, double to, double tolerance, double scale) const;

    /** Whether a fixed step from @p start on gets it wrong. */
    bool
    is_missed_by(double start, double step_size, double scale) const;

    /** The start of the first such step that it finds, up to the @p end. */
    std::optional<double>
    first_miss(double step_size, double end, double scale) const;

    std::string name;     ///< For messages.
    double      peak = 0; ///< Its largest size in the run.

  private:
    TimeFunction              rate; ///< Empty if it is constant.
    std::vector<TimeFunction> switches;
  };
} // namespace OldroydSpheres::internal
