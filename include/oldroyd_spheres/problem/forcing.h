#pragma once

#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/problem/waveform.h>

#include <limits>

namespace OldroydSpheres::internal
{
  /** The expressions in Flow, each as a rate of strain. */
  struct Forcing
  {
    explicit Forcing(const Input &input);

    /** The highest shear rate of the undisturbed flow in the run. */
    double
    peak_rate() const
    {
      return peak;
    }

    /** The same, or the radii in a unit of time that pass a held sphere. */
    double
    peak_rate_at_spheres(const Parameters &parameters) const;

    /** The shear rate at a wall, for each unit of Flow/Pressure gradient. */
    double rate_per_gradient;

    Waveform shear;
    Waveform pressure; ///< Or what a set flow rate takes in a Newtonian fluid.
    Waveform walls;    ///< Their mean velocity, over half the gap.

    double smallest_held_radius = std::numeric_limits<double>::infinity();

  private:
    double peak;
  };

  /** The key that shears the fluid. */
  inline const char *
  shear_key(const Parameters &parameters)
  {
    return parameters.flow.shear_stress ? "Flow/Shear stress" :
                                          "Flow/Shear rate";
  }
} // namespace OldroydSpheres::internal
