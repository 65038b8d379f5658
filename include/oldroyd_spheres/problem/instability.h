#pragma once

#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** A sign that the steps no longer follow the equations. */
  struct Instability
  {
    enum class Kind
    {
      slight_zigzag,
      zigzag,
      leap,
      collapse
    };

    /**
     * It shows in the stresses, or else in the velocities. The text names the
     * bodies with the highest @p unrest. Collective.
     */
    Instability(Kind                   kind,
                bool                   of_stresses,
                const PerBody<double> &unrest,
                const State           &state);

    Kind kind;

    /** Such as "At t = 2, the velocities of spheres 3 and 7 zigzag". */
    std::string text;

    /** What to do if shorter steps do not help. */
    std::string advice;
  };
} // namespace OldroydSpheres::internal
