#pragma once

#include <oldroyd_spheres/problem/forcing.h>

// Whether the fluid's inertia matters, and whether the grid resolves it.

namespace OldroydSpheres::internal
{
  struct State;

  /** In an unbounded fluid, by Stokes's law or else Schiller and Naumann's. */
  double
  settling_speed(const Parameters::Sphere &sphere,
                 const Parameters         &parameters);

  /** The angular frequency of the expressions in Flow. */
  double
  frequency_of_forcing(const Parameters &parameters);

  /** The time in which the solvent damps the slowest wave across the gap. */
  double
  momentum_time(const Parameters &parameters);

  /**
   * The highest of a sphere in the shear or settling, with its radius as the
   * length.
   */
  double
  reynolds_number(const Parameters &parameters, const Forcing &forcing);

  /** Those that the input shows. */
  std::vector<std::string>
  inertia_warnings(const Parameters &parameters, const Forcing &forcing);

  /**
   * A sphere has become faster than the input let expect, and too fast. Or "".
   * Collective.
   */
  std::string
  slip_warning(const State &state);
} // namespace OldroydSpheres::internal
