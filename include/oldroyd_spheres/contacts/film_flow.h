#pragma once

#include <oldroyd_spheres/spheres/rigid_body_system.h>

/**
 * @file
 * The Newtonian flow in the thin film between two near bodies.
 *
 * The film's axes turn with the bodies' normal, which is z. In units of the
 * width sqrt(2 R gap) along the film and of the gap across it, every film has
 * the thickness H = 1 + X^2 + Y^2. A place in it is (X, Y, c), where c = Z / H
 * runs from -1/2 on the first body to 1/2 on the second.
 */

namespace OldroydSpheres::internal
{
  /**
   * The amplitudes of a film's six flows, each of them a rate: the difference
   * of the surfaces' velocities (x and y), d ln(gap) / dt, the mean of those
   * velocities (x and y), and the difference of the spins about z.
   */
  using FilmMotion = Vector6;

  struct FilmShape
  {
    double gap            = 0;
    double reduced_radius = 0; ///< R
    double second_radius  = 0;

    double
    width() const
    {
      return std::sqrt(2 * reduced_radius * gap);
    }

    /** Takes the relative motion q, in the film's axes, to a FilmMotion. */
    Matrix6
    amplitudes() const;

    /** Each entry of the true velocity gradient, over that in the film's units.
     */
    Matrix3
    scales() const
    {
      const double aspect = width() / gap, flatness = gap / width();
      return Matrix3({{1, 1, aspect}, {1, 1, aspect}, {flatness, flatness, 1}});
    }
  };

  /** How fast the fluid's (X, Y, c) change. */
  Vector3
  film_velocity(const FilmMotion &motion, const Vector3 &place);

  /** The velocity gradient in the film's units. */
  Matrix3
  film_gradient(const FilmMotion &motion, const Vector3 &place);
} // namespace OldroydSpheres::internal
