#include <oldroyd_spheres/base/stop_request.h>

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>

namespace OldroydSpheres::internal
{
  namespace
  {
    const auto process_start = std::chrono::steady_clock::now();

    /** Any thread may run the handler, hence an atomic. */
    std::atomic<int> received_signal = 0;
    static_assert(std::atomic<int>::is_always_lock_free);

    void
    note_signal(const int number)
    {
      received_signal = number;
    }

    std::string
    signal_name(const int number)
    {
      if (number == SIGINT)
        return "SIGINT";
      return number == SIGTERM ? "SIGTERM" : "SIGUSR1";
    }
  } // namespace


  double
  seconds_since_start()
  {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() -
                                         process_start)
      .count();
  }


  void
  StopRequest::catch_signals()
  {
    // A second signal is as gentle as the first, since launchers and batch
    // systems often deliver one request twice.
    struct sigaction action = {};
    action.sa_handler       = note_signal;
    action.sa_flags         = SA_RESTART;
    sigemptyset(&action.sa_mask);
    for (const int number : {SIGINT, SIGTERM, SIGUSR1})
      sigaction(number, &action, nullptr);
  }


  void
  StopRequest::throw_if_signaled()
  {
    if (const int signal = received_signal; signal != 0)
      throw Interrupted("Stopped by " + signal_name(signal) +
                        " before the run began. Nothing was written.");
  }


  StopRequest::StopRequest(const double wall_time_limit,
                           const double checkpoint_interval,
                           MPI_Comm     communicator)
    : wall_time_limit(wall_time_limit)
    , checkpoint_interval(checkpoint_interval)
    , communicator(communicator)
    , interval_start(seconds_since_start())
  {
    catch_signals();
  }


  StopRequest::Decision
  StopRequest::poll()
  {
    const double now = seconds_since_start();

    std::array<int, 3> votes = {
      received_signal.exchange(0),
      wall_time_limit > 0 && now >= wall_time_limit ? 1 : 0,
      checkpoint_interval > 0 && now - interval_start >= checkpoint_interval ?
        1 :
        0};
    MPI_Allreduce(
      MPI_IN_PLACE, votes.data(), votes.size(), MPI_INT, MPI_MAX, communicator);
    const auto [signal, is_late, is_due] = votes;

    Decision decision;
    decision.stop       = signal != 0 || is_late != 0;
    decision.checkpoint = decision.stop || is_due != 0;
    if (decision.stop)
      decision.reason =
        signal != 0 ? signal_name(signal) : "the wall time limit";
    if (decision.checkpoint)
      interval_start = now;
    return decision;
  }
} // namespace OldroydSpheres::internal
