#pragma once

#include <oldroyd_spheres/parameters/input.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The derived numbers that head the log, and that --check prints. */
  std::string
  describe(const Input &input, unsigned int n_ranks);

  /** Reasons to distrust a run that are known before it starts. */
  std::vector<std::string>
  input_warnings(const Input &input);
} // namespace OldroydSpheres::internal
