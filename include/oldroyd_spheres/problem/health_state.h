#pragma once

#include <oldroyd_spheres/base/archive.h>

namespace OldroydSpheres::internal
{
  /** What the watch over a run's health carries through a checkpoint. */
  struct HealthState
  {
    void
    serialize(Archive &archive)
    {
      archive(peak_rate, peak_drive, step_factor, reduced_until, warnings);
    }

    /** The highest rates of strain so far: see HealthMonitor. */
    double peak_rate  = 0; ///< Of any kind.
    double peak_drive = 0; ///< That anything drives.

    /** Shorter steps after an instability: see Recovery. */
    double step_factor   = 1;
    double reduced_until = 0; ///< From this time on, the factor returns to 1.

    /** The first warning of each kind that the steps so far have given. */
    std::map<std::string, std::string> warnings;
  };
} // namespace OldroydSpheres::internal
