#pragma once

#include <mpi.h>

#include <stdexcept>
#include <string>

namespace OldroydSpheres::internal
{
  /** A signal has ended the work before there was a run to save. */
  class Interrupted : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /**
   * Decides when a run stops early and when it writes a checkpoint. Signals
   * and clocks differ between ranks, so they agree once a step.
   */
  class StopRequest
  {
  public:
    struct Decision
    {
      bool stop = false;

      /** The interval has passed, or the run is to stop. */
      bool checkpoint = false;

      /** Why it stops: "SIGTERM", say, or "the wall time limit". */
      std::string reason;
    };

    /**
     * From now on SIGINT, SIGTERM and SIGUSR1 only leave a request. The
     * constructor calls this; call it sooner to cover the set-up too.
     */
    static void
    catch_signals();

    /** For long work before the run. Throws Interrupted, on this rank alone. */
    static void
    throw_if_signaled();

    /**
     * Both are in seconds, and 0 means never. The limit counts from the start
     * of the process, as a batch system's does.
     */
    StopRequest(double   wall_time_limit,
                double   checkpoint_interval,
                MPI_Comm communicator);

    /** Collective. Call it after each step. */
    Decision
    poll();

  private:
    double   wall_time_limit;
    double   checkpoint_interval;
    MPI_Comm communicator;

    /** When the current interval began, in seconds since the start. */
    double interval_start;
  };

  /** Wall seconds since this process started. */
  double
  seconds_since_start();
} // namespace OldroydSpheres::internal
