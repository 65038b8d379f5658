#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace OldroydSpheres::internal
{
  /** A function of time that the user wrote. */
  struct Expression
  {
    /** In a canonical spelling. */
    std::string                   text;
    std::function<double(double)> function;
  };

  /**
   * Read a number or a formula in t. Throws BadText if it does not parse, could
   * be misread, or is not finite at t = 0.
   */
  Expression
  parse_expression(std::string_view text);
} // namespace OldroydSpheres::internal
