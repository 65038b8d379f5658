#pragma once

#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/spheres/near_pairs.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /**
   * Where two near bodies act on each other: midway in their gap, or on the
   * wall. Their relative motion q is the second body's velocity there and its
   * angular velocity, less the first's.
   */
  class ContactPoint
  {
  public:
    ContactPoint(const NearPair        &pair,
                 const Bodies          &spheres,
                 const Enclosure       &enclosure,
                 const UndisturbedFlow &flow);

    /** From the first center, or from this point of the wall, to the second. */
    Vector3
    separation() const;

    /** q, given the spheres' (V, omega). */
    Vector6
    relative_motion(const PerBody<Vector6> &velocities) const;

    /** The part of q along the normal: how fast the gap opens. */
    double
    opening_speed(const PerBody<Vector6> &velocities) const
    {
      return linear_part(relative_motion(velocities)) * normal;
    }

    /** Let the second body feel -(R q + known), and the first the opposite. */
    void
    add_to(RigidBodySystem &system,
           const Matrix6   &R,
           const Vector6   &known) const;

    /** Add @p load to the second sphere's, and take it from the first's. */
    void
    exert(const Vector6 &load, PerBody<FluidLoad> &loads) const;

    Vector3 place;
    Vector3 normal;

  private:
    /** A sphere's part in q. */
    struct Side
    {
      int     sphere;
      double  sign;
      Vector3 arm; ///< From the center to this point.
    };

    std::vector<Side> sides;
    Vector6           wall_motion;
  };
} // namespace OldroydSpheres::internal
