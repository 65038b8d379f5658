#pragma once

#include <oldroyd_spheres/output/flow_row.h>

#include <cstdint>
#include <functional>
#include <string>

namespace OldroydSpheres::internal
{
  /** How far the run has come, and how fast this submission goes. */
  class Progress
  {
  public:
    /** The @p clock gives the seconds since the process started. */
    Progress(double end_time, std::function<double()> clock);

    void
    resume_at(double time, std::uint64_t steps);

    /** The steps after this one do not count, except for their cost. */
    void
    go_back(double time, std::uint64_t steps);

    /** Count the time until now as set-up, if no step has been taken yet. */
    void
    extend_setup();

    void
    record(const FlowRow &row);

    double
    time() const;

    /** Since time 0, earlier submissions included. */
    std::uint64_t
    steps() const;

    double
    seconds_setup() const;

    /** The mean over this submission, or 0 before its first step. */
    double
    seconds_per_step() const;

    /** The progress line, which is empty before the first step. */
    std::string
    line() const;

    double end_time;

  private:
    /** The end of one of this submission's steps. */
    struct Mark
    {
      std::uint64_t steps   = 0;
      double        time    = 0;
      double        seconds = 0; ///< Since the set-up.
    };

    std::function<double()> clock;
    std::uint64_t           n_steps       = 0;
    double                  setup_seconds = 0;
    FlowRow                 last_row;

    /**
     * The time left follows from the pace since `older`. That and `newer` are
     * the last two steps whose numbers are powers of two.
     */
    Mark older, newer, latest;
    bool has_pace_settled = false;
  };
} // namespace OldroydSpheres::internal
