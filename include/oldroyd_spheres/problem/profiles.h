#pragma once

#include <oldroyd_spheres/output/columns.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** The rows of profiles.csv for the present time. Collective. */
  std::vector<ProfileRow>
  measure_profiles(State &state);
} // namespace OldroydSpheres::internal
