#pragma once

#include <oldroyd_spheres/problem/state.h>

// Reasons to distrust a run that show as it goes. Each is collective, and
// gives a warning or "".

namespace OldroydSpheres::internal
{
  /** The stress has become too sharp for the grid. */
  std::string
  stress_warning(const State &state);

  /**
   * A gap is so narrow that the model of the polymer in it decides the path.
   */
  std::string
  gap_warning(const State &state);

  /**
   * The model has no steady shear that the gaps could take their stress from.
   */
  std::string
  film_model_warning(const State &state);

  /** The minimal gap has changed a body's path. */
  std::string
  minimal_gap_warning(const State &state);

  /** A sphere whose shell could not be given its true size. */
  std::string
  size_warning(const State &state);
} // namespace OldroydSpheres::internal
