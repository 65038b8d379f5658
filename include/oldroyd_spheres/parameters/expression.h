#pragma once

// Functions of time that the user writes. deal.II's FunctionParser reads them.

#include <functional>
#include <set>
#include <string>
#include <string_view>

namespace OldroydSpheres::internal
{
  /** Lower case, single spaces, e for Fortran's d, and ^ for Python's **. */
  std::string
  tidy_formula(std::string_view text);

  /**
   * Look for what muParser takes in another sense than its writer. Throws
   * BadText for a sure mistake, and returns a warning for each likely one.
   */
  std::set<std::string>
  review_formula(std::string formula);

  /** Throws BadText if @p formula does not parse or is not finite at t = 0. */
  std::function<double(double)>
  to_function(const std::string &formula);
} // namespace OldroydSpheres::internal
