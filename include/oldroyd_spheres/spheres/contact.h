#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/spheres/lubrication_table.h>
#include <oldroyd_spheres/spheres/near_pairs.h>

namespace OldroydSpheres::internal
{
  /**
   * A near pair, and what its lubrication remembers from step to step.
   *
   * With g = L q + d(E) from the ContactLaw, the second body feels
   * -(eta_s g + eta_p m). The polymer's share lags: lambda m' + m = g.
   */
  struct Contact : NearPair
  {
    Vector6 viscous_load; ///< g
    Vector6 polymer_load; ///< m

    /** d ln(gap) / dt, now and a step earlier. */
    double opening_rate         = 0;
    double earlier_opening_rate = 0;
    bool   is_new               = true;

    /**
     * Take over the memory of the same pair, turned along with the normal and
     * fitted to the new gap. Lubrication ends at a gap of @p range.
     */
    void
    inherit(const Contact &earlier, double range);
  };

  /** A contact's force over one step, linear in the unknown velocities. */
  class ContactForce
  {
  public:
    ContactForce(const Contact             &contact,
                 const ContactLaw          &law,
                 const std::vector<Sphere> &spheres,
                 const UndisturbedFlow     &flow,
                 const Parameters::Fluid   &fluid,
                 double                     step_size);

    void
    add_to(RigidBodySystem &system) const;

    /** The relative motion q, given all the spheres' (V, omega). */
    Vector6
    relative_motion(const std::vector<Vector6> &velocities) const;

    /**
     * Once the velocities are known, update the contact's memory and add to its
     * spheres' loads. Returns the force along x on the second body.
     */
    double
    apply(const std::vector<Vector6> &velocities,
          Contact                    &contact,
          std::vector<Sphere>        &spheres) const;

  private:
    /** A sphere's part in q. */
    struct Side
    {
      unsigned int sphere;
      double       sign;
      Vector3      arm; ///< From the center to the point of contact.
    };

    std::vector<Side> sides;
    Vector6           wall_motion;

    Matrix6 resistance;
    Vector6 drive;

    /** m = remembered + instant_weight g. */
    Vector6 remembered;
    double  instant_weight = 0;

    double solvent_viscosity;
    double polymer_viscosity;
  };
} // namespace OldroydSpheres::internal
