#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** What is wrong with a piece of text. Whoever catches it knows where. */
  class BadText : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /** Collects what is wrong with the input, to report all of it at once. */
  class Problems
  {
  public:
    /** @p where is like "run.prm:12: Spheres/Centers". */
    void
    add(const std::string &where, const std::string &message);

    void
    warn(const std::string &where, const std::string &message);

    /** A likely cause, which is shown only if there are problems. */
    void
    explain(const std::string &where, const std::string &message);

    std::size_t
    count() const
    {
      return n_errors;
    }

    /** Throw an InputError with a line for each problem, if there is one. */
    void
    throw_if_any() const;

    const std::vector<std::string> &
    warnings() const
    {
      return warning_lines;
    }

  private:
    std::size_t              n_errors = 0;
    std::vector<std::string> error_lines;
    std::vector<std::string> explanations;
    std::vector<std::string> warning_lines;
  };
} // namespace OldroydSpheres::internal
