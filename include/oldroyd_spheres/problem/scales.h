#pragma once

#include <oldroyd_spheres/problem/external_loads.h>
#include <oldroyd_spheres/problem/state.h>

// The rates and stresses against which a run's health is judged. Functions of
// the state are collective.

namespace OldroydSpheres::internal
{
  /** Rates of strain. A speed counts over the body's least radius. */
  struct Rates
  {
    double imposed = 0; ///< By the undisturbed flow.
    double loaded  = 0; ///< By Stokes's laws, for the bodies' loads.
    double own     = 0; ///< The fastest that a body spins or slips.
    double walls   = 0; ///< Their highest speed.
  };

  Rates
  measure_rates(const State &state, const ExternalLoads &loads);

  /** (V, omega), as such a rate. */
  inline Vector6
  motion_of(const Body &sphere)
  {
    return join(linear_part(sphere.velocity) / sphere.shape.least_radius(),
                angular_part(sphere.velocity));
  }

  /** What it took to change the bodies' momentum, as in a collision. */
  double
  impulsive_stress(const State &state);

  /** That of the rough contacts. */
  double
  contact_stress(const State &state);

  /** About the steady shear stress at this @p rate. It is never below the yield
   * stress. */
  double
  viscous_stress(double rate, const Parameters::Fluid &fluid);

  /** The viscous, elastic and inertial stresses of a flow at this @p rate. */
  double
  stress_at(double rate, const Parameters &parameters);
} // namespace OldroydSpheres::internal
