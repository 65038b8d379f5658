#pragma once

#include <oldroyd_spheres/problem/forecast.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The derived numbers that head the log, and that --check prints. */
  std::string
  describe(const Input &input, const Forecast &forecast, unsigned int n_ranks);

  /** Reasons to distrust a run that are known before it starts. */
  std::vector<std::string>
  input_warnings(const Input &input, const Forecast &forecast);
} // namespace OldroydSpheres::internal
