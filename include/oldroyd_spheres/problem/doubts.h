#pragma once

#include <oldroyd_spheres/problem/state.h>

// Reasons to distrust a run that show as it goes. Each is collective, and
// gives a warning or "".

namespace OldroydSpheres::internal
{
  /** The stress has become too sharp for the grid. */
  std::string
  doubt_about_stress(const State &state);

  /** A gap is so narrow that the model of the polymer in it decides the path.
   */
  std::string
  doubt_about_gaps(const State &state);

  /** The model has no steady shear that the gaps could take their stress from.
   */
  std::string
  doubt_about_film_model(const State &state);

  /** The minimal gap has changed a body's path. */
  std::string
  doubt_about_minimal_gap(const State &state);

  /** A sphere whose shell could not be given its true size. */
  std::string
  doubt_about_sizes(const State &state);
} // namespace OldroydSpheres::internal
