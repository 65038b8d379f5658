#pragma once

#include <oldroyd_spheres/problem/external_loads.h>
#include <oldroyd_spheres/problem/state.h>

// Warnings of a step that is too long for some time scale of the run.

namespace OldroydSpheres::internal
{
  /** Those that the input shows. */
  std::vector<std::string>
  fixed_step_warnings(const Parameters &parameters, const Forcing &forcing);

  /** One that shows only as the run goes, just before @p step. Or "". */
  std::string
  step_warning(const State         &state,
               const ExternalLoads &loads,
               const Pace          &pace,
               const TimeStep      &step);
} // namespace OldroydSpheres::internal
