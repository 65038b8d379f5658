#pragma once

#include <oldroyd_spheres/parameters/parameters.h>

#include <iomanip>
#include <sstream>

namespace OldroydSpheres::internal
{
  /** The parts of a warning, with three digits to a number. */
  template <typename... Parts>
  std::string
  sentence(const Parts &...parts)
  {
    std::ostringstream text;
    text << std::setprecision(3);
    (text << ... << parts);
    return text.str();
  }

  /** The remedy for a grid that is too coarse by this @p factor. */
  inline std::string
  finer_grid(const Parameters &parameters, const double factor)
  {
    return sentence(
      "Raise Domain/Cells across the gap to at least ",
      2 * std::llround(std::ceil(parameters.domain.cells[2] * factor / 2)),
      '.');
  }

} // namespace OldroydSpheres::internal
