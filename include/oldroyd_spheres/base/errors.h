#pragma once

#include <stdexcept>

namespace OldroydSpheres
{
  /** The program's exit statuses. */
  enum ExitStatus : int
  {
    finished  = 0,
    failed    = 1,
    bad_input = 2,
    stopped   = 3
  };

  /**
   * The input cannot be run. The message says where, what and what to do.
   * Every rank throws it together, so that one of them can print it.
   */
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /**
   * The run cannot go on. Every rank throws it together. Any other exception
   * counts as one rank's alone, and aborts all of them.
   */
  class RunError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /** A RunError that a smaller time step may cure. */
  class StepError : public RunError
  {
  public:
    using RunError::RunError;
  };
} // namespace OldroydSpheres
