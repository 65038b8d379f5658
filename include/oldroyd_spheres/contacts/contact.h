#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/contacts/contact_point.h>
#include <oldroyd_spheres/contacts/lubrication_table.h>
#include <oldroyd_spheres/parameters/limits.h>

namespace OldroydSpheres::internal
{
  /** @p v after the least rotation that takes one unit vector to another. */
  Vector3
  turned(const Vector3 &v, const Vector3 &from, const Vector3 &to);

  /**
   * What becomes of a load that the polymer remembers as a gap changes. The
   * gaps are in units of lubrication's range.
   */
  Vector6
  carried_over(const Vector6 &load,
               const Vector3 &normal,
               double         earlier_gap,
               double         gap);

  /** Contacts travel between ranks as plain bytes, so their size is fixed. */
  template <typename Value>
  using PerMode = std::array<Value, limits::modes>;

  /** What a linear fluid lacks of the polymer in a film, at a step's end. */
  struct FilmLoad
  {
    Vector6 excess; ///< Over the lagging load m, per unit viscosity.

    /** How much stiffer than at rest the polymer is: 0 for no stiffer. */
    PerMode<double> hardening = {};
    Vector6         expected_motion; ///< The q that `excess` was found with.
  };

  /**
   * A near pair, and what its lubrication remembers from step to step.
   *
   * With g = L q + d(E) from the ContactLaw, the second body feels
   * -(eta_s g + eta_p (m + e)). The polymer's share lags, lambda m' + m = g,
   * with a term for each mode. And e is the part of the film's excess that the
   * grid misses.
   */
  struct Contact : NearPair
  {
    Vector6          viscous_load;  ///< g
    PerMode<Vector6> polymer_loads; ///< m
    FilmLoad         film;

    /** d ln(gap) / dt, now and a step earlier. */
    double opening_rate         = 0;
    double earlier_opening_rate = 0;
    bool   is_new               = true;

    /**
     * Take over the memory of the same pair, turned along with the normal and
     * fitted to the new gap. Lubrication ends at a gap of @p range.
     */
    void
    inherit(const Contact &earlier, double range, unsigned int n_modes);

    /** The gap that divides a closing speed: touching bodies have none. */
    double
    effective_gap(const Parameters &parameters) const;
  };

  /** A contact's force over one step, linear in the unknown velocities. */
  class ContactForce
  {
  public:
    ContactForce(const Contact           &contact,
                 const ContactLaw        &law,
                 const Bodies            &spheres,
                 const Enclosure         &enclosure,
                 const UndisturbedFlow   &flow,
                 const Parameters::Fluid &fluid,
                 double                   step_size);

    void
    add_to(RigidBodySystem &system) const;

    /**
     * Once the velocities are known, update the contact's memory and add to its
     * spheres' loads. Returns the force along x on the second body.
     */
    double
    apply(const PerBody<Vector6> &velocities,
          Contact                &contact,
          PerBody<FluidLoad>     &loads) const;

    ContactPoint point;

  private:
    Matrix6 resistance;
    Vector6 drive;

    /** m = remembered + instant_weight g. */
    struct Lag
    {
      Vector6 remembered;
      double  instant_weight;
    };
    std::vector<Lag> lags; ///< Of each mode.

    /** The whole load is -(viscosity g + known). */
    double  viscosity;
    Vector6 known;
  };
} // namespace OldroydSpheres::internal
