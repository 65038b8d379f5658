#pragma once

namespace OldroydSpheres::internal
{
  /**
   * Whether a run may go on while its checkpoints fail. A disk that is full or
   * away often recovers. But if it does not, the steps that follow the last
   * good checkpoint can never be resumed from, so they are limited.
   */
  class CheckpointRetryPolicy
  {
  public:
    /** The run stops once a row of failures reaches both. */
    static constexpr unsigned int most_failures = 10;
    static constexpr double       least_seconds = 30;

    /** Count a failure at the wall time @p now, and say whether to go on. */
    bool
    survives_failure(const double now)
    {
      if (n_failures++ == 0)
        first_failure = now;
      return n_failures < most_failures || now - first_failure < least_seconds;
    }

    /** In a row. */
    unsigned int n_failures = 0;

  private:
    double first_failure = 0;
  };
} // namespace OldroydSpheres::internal
