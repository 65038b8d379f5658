#pragma once

#include <oldroyd_spheres/base/archive.h>
#include <oldroyd_spheres/base/viscosity_law.h>
#include <oldroyd_spheres/contacts/grid_share.h>
#include <oldroyd_spheres/polymer/viscometric_functions.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

/**
 * @file
 * A closed-form law for the polymer in the thin film between two near bodies.
 * doc/contacts.md derives it.
 *
 * A film has six motions, in axes whose z is its normal: sliding along x and y,
 * opening, rolling along x and y, and twisting. Sliding is the difference of
 * the surfaces' velocities, and rolling is their mean. A load resists these
 * motions, and is per unit of the mode's viscosity.
 */

namespace OldroydSpheres::internal
{
  /** Where a film's motions and loads stand in a Vector6. */
  enum FilmMotion
  {
    sliding_x,
    sliding_y,
    opening,
    rolling_x,
    rolling_y,
    twisting
  };

  /** A film at the end of a step. */
  struct Film
  {
    double gap            = 0;
    double earlier_gap    = 0; ///< At the start of the step.
    double reduced_radius = 0; ///< R
    double range          = 0; ///< The thickness at which lubrication ends.

    /** The share of the resistance to squeezing that the grid misses. */
    double share = 1;

    /** The resistance to sliding that it misses, at unit viscosity. */
    double sliding_resistance = 0;

    Vector6 motion; ///< In the middle of the step.

    /** See missed_parting(). */
    PartingCoefficients extra_parting = {};

    /** Method/Film force and Method/Film stretch limit. */
    double                force_factor  = 1;
    std::optional<double> stretch_limit = {};
  };

  /** The viscosity with which a Newtonian film would dissipate as much as that
   * of a @p law, in the same flow. The @p least_rate adds to each ring's own.
   */
  double
  mean_viscosity(const Film &film, const ViscosityLaw &law, double least_rate);

  /** What a mode remembers of a film's motion u. It fades within lambda. */
  struct FilmMemory
  {
    void
    serialize(Archive &archive)
    {
      archive(displacement, mean_squares, hardening);
    }

    /** The same, in axes that are turned back about z by this angle. */
    FilmMemory
    turned(double angle) const;

    /** S, the recoverable displacement: dS/dt = u - S / T. */
    Vector6 displacement;

    /** N of sliding, rolling and twisting: dN/dt = 2 S . u - N / T_N. */
    Vector3 mean_squares;

    /** H, how much stiffer in shear the film is for having been opened. */
    double hardening = 1;
  };

  /**
   * One mode's load at the end of a step: m + `elastic_load`. The part m lags
   * behind the Newtonian load g, in each motion by
   *
   *     m(end) = decay m(start) + start g(start) + end g(end).
   */
  struct FilmResponse
  {
    Vector6 decay, start, end;

    /** It is quadratic in the motion, and mainly parts the surfaces. */
    Vector6 elastic_load;

    FilmMemory memory;
  };

  /** One relaxation mode's law. */
  class FilmLaw
  {
  public:
    /** Without a @p model, the fluid in the film is linear. */
    FilmLaw(double relaxation_time, const ConstitutiveModel *model);

    /** Exact for a motion that is constant over the step, however long. */
    FilmResponse
    advance(const Film &film, const FilmMemory &memory, double step_size) const;

    double                              lambda;
    std::optional<ViscometricFunctions> shear; ///< Empty if it is linear.
  };
} // namespace OldroydSpheres::internal
