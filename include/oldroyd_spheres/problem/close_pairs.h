#pragma once

#include <oldroyd_spheres/problem/forcing.h>
#include <oldroyd_spheres/problem/state.h>

// In a strong flow, the polymer's strands pull close bodies together. That
// force needs a finer grid than any other: see `contrib/verify attraction`.
// Each function gives a text, or "" if there is no such case or the grid is
// fine enough.

namespace OldroydSpheres::internal
{
  /** For the log's header: what bodies would need if they came close. */
  std::string
  close_pair_note(const Parameters &parameters, const Forcing &forcing);

  /** For bodies that start close. */
  std::string
  close_pair_warning(const Parameters &parameters, const Forcing &forcing);

  /** For those that are close now. Collective. */
  std::string
  close_pair_warning(const State &state);
} // namespace OldroydSpheres::internal
