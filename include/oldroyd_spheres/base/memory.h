#pragma once

#include <mpi.h>

#include <string>

// Sizes are doubles, as the estimate for an absurd grid overflows any integer.

namespace OldroydSpheres::internal
{
  /** The most memory that this process has had resident, in bytes. */
  double
  peak_memory();

  /**
   * Throw an InputError on all ranks unless each can grow to a peak of
   * @p bytes_per_rank resident bytes, the program's own included. The ranks of
   * a node share its physical memory and their control group's limit, while
   * `ulimit -v` and `ulimit -d` bind each alone.
   */
  void
  check_memory(double bytes_per_rank, MPI_Comm communicator);

  /** Such as "410 MB" or "1.5 GB", where 1 MB is 2^20 bytes. */
  std::string
  format_bytes(double bytes);

  /** A memory limit that Linux sets on a group of processes. */
  struct ControlGroupLimit
  {
    double      bytes;
    std::string group; ///< The directory of the group that sets it.
  };

  /**
   * The tightest limit on this process, under cgroup v1 or v2 and parents
   * included, or infinity. /proc and /sys are looked for under @p root.
   */
  ControlGroupLimit
  control_group_limit(const std::string &root = "");
} // namespace OldroydSpheres::internal
