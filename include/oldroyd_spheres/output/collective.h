#pragma once

#include <oldroyd_spheres/base/errors.h>

#include <mpi.h>

#include <exception>
#include <optional>
#include <string>

// A file operation fails on one rank, but errors must be thrown by all.

namespace OldroydSpheres::internal
{
  bool
  is_root(MPI_Comm communicator);

  /** Give all ranks the @p bytes of rank @p sender. */
  void
  broadcast(std::string &bytes, int sender, MPI_Comm communicator);

  /** The @p failure of the lowest rank that has one. */
  std::optional<std::string>
  first_failure(const std::optional<std::string> &failure,
                MPI_Comm                          communicator);

  /**
   * Do @p work, which must not communicate. If it throws a Caught on any rank,
   * all throw an Error with its message.
   */
  template <typename Error, typename Caught = std::exception, typename Work>
  void
  on_each_rank(MPI_Comm communicator, const Work &work)
  {
    std::optional<std::string> failure;
    try
      {
        work();
      }
    catch (const Caught &exception)
      {
        failure = exception.what();
      }
    if (const auto message = first_failure(failure, communicator))
      throw Error(*message);
  }

  /** The same, but only rank 0 does the @p work. */
  template <typename Error, typename Work>
  void
  on_root(MPI_Comm communicator, const Work &work)
  {
    on_each_rank<Error>(communicator, [&] {
      if (is_root(communicator))
        work();
    });
  }
} // namespace OldroydSpheres::internal
