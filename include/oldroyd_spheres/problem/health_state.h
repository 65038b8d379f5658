#pragma once

// What the watch over a run's health carries through a checkpoint.

namespace OldroydSpheres::internal
{
  /** The highest rates of strain so far: see HealthMonitor. */
  struct PeakRates
  {
    double rate  = 0; ///< Of any kind.
    double drive = 0; ///< That anything drives.
  };

  /** Shorter steps after an instability: see Recovery. */
  struct StepReduction
  {
    double factor = 1; ///< On the automatic step.
    double until  = 0; ///< From this time on, it returns to 1.
  };
} // namespace OldroydSpheres::internal
