#pragma once

#include <oldroyd_spheres/base/vector3.h>

namespace OldroydSpheres::internal
{
  /**
   * Coulomb's law at one contact, for the force F on the second body and its
   * sliding velocity v. The surfaces stick while |F| <= mu N, and otherwise F =
   * -mu N v / |v|. Alart and Curnier write both as
   *
   *   F = the point of the disk of radius mu N that is nearest to F - rho v,
   *
   * for any rho > 0. Newton's method on that gives a force F = known -
   * resistance v, which each solve of the flow corrects. The normal force N is
   * taken from the solve before, so that the bodies' equations stay symmetric.
   */
  class Friction
  {
  public:
    Friction() = default;

    /** Start from the last step's @p force and sliding velocity. A @p penalty
     * holds a pair that sticks. */
    Friction(const Vector3 &normal,
             double         rho,
             double         penalty,
             const Vector3 &force,
             const Vector3 &velocity,
             double         bound);


    Vector3
    force(const Vector3 &velocity) const
    {
      return known - resistance * velocity;
    }

    /** By how much that force misses the law, if mu N is the @p true_bound. */
    double
    violation(const Vector3 &velocity, double true_bound) const;

    /** Linearize anew, with a changed bound. */
    void
    revise(const Vector3 &velocity, double change_of_bound);

    /** Newton's method may cycle among many contacts. This one is slower, but
     * converges for any fixed bounds. */
    void
    revise_safely(const Vector3 &velocity, double change_of_bound);

    double bound = 0; ///< What is taken for mu N.

    Matrix3 resistance;
    Vector3 known;

  private:
    void
    linearize(const Vector3 &force, const Vector3 &velocity);

    Matrix3 tangential; ///< The projection onto the plane of contact.
    double  rho = 0, penalty = 0;
  };
} // namespace OldroydSpheres::internal
