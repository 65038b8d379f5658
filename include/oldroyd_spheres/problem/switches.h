#pragma once

#include <oldroyd_spheres/problem/waveform.h>

#include <string_view>

namespace OldroydSpheres::internal
{
  /**
   * The switches of a formula in t, for a Waveform. A formula can only jump, or
   * have a short pulse, where some part of it does something: a comparison or a
   * rounding changes, or an argument crosses zero or turns around. Those parts
   * vary slowly even where the whole does not.
   */
  std::vector<TimeFunction>
  find_switches(std::string_view formula);
} // namespace OldroydSpheres::internal
