#pragma once

#include <oldroyd_spheres/output/flow_row.h>

#include <cstdint>
#include <string>

namespace OldroydSpheres::internal
{
  /** How far the run has come, and how fast this submission goes. */
  class Progress
  {
  public:
    explicit Progress(double end_time);

    void
    resume_at(double time, std::uint64_t steps);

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

  private:
    double        end_time;
    double        start_time    = 0;
    std::uint64_t earlier_steps = 0;
    std::uint64_t own_steps     = 0;
    FlowRow       last_row;

    double setup_seconds    = 0;
    double stepping_seconds = 0;
  };
} // namespace OldroydSpheres::internal
