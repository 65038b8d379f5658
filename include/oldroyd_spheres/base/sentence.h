#pragma once

#include <iomanip>
#include <sstream>

namespace OldroydSpheres::internal
{
  /** The parts of a message, with three digits to a number. */
  template <typename... Parts>
  std::string
  sentence(const Parts &...parts)
  {
    std::ostringstream text;
    text << std::setprecision(3);
    (text << ... << parts);
    return text.str();
  }
} // namespace OldroydSpheres::internal
