#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/text.h>

namespace OldroydSpheres::internal
{
  void
  Problems::add(const std::string &where, const std::string &message)
  {
    if (++n_errors <= limits::reported_problems)
      error_lines.push_back(where + ": " + message);
  }

  void
  Problems::warn(const std::string &where, const std::string &message)
  {
    if (warning_lines.size() < limits::reported_problems)
      warning_lines.push_back(where + ": " + message);
  }

  void
  Problems::explain(const std::string &where, const std::string &message)
  {
    explanations.push_back(where + ": " + message);
  }

  void
  Problems::throw_if_any() const
  {
    if (n_errors == 0)
      return;

    std::string message = join(error_lines, "\n");
    if (n_errors > error_lines.size())
      message += "\nFurther problems are not shown.";
    for (const std::string &explanation : explanations)
      message += "\nNote: " + explanation;
    throw InputError(message);
  }
} // namespace OldroydSpheres::internal
