#pragma once

#include <oldroyd_spheres/problem/external_loads.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** How fast the bodies change their motion. Measuring that is collective. */
  struct TimeScales
  {
    TimeScales(const State &state, const ExternalLoads &loads);

    /** The highest rate at which a body turns, or slips by its radius. */
    double rate = 0;

    /**
     * The range of times in which viscosity stops a body whose inertia counts.
     */
    double quickest_stop = unlimited;
    double slowest_stop  = 0;
  };

  /**
   * The longest fixed step that gets the bodies' coasting right, if the flow
   * changes at once to that at @p time. Collective.
   */
  StepLimit
  coasting_limit(const State &state, const ExternalLoads &loads, double time);
} // namespace OldroydSpheres::internal
