#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/contacts/contact_point.h>
#include <oldroyd_spheres/contacts/gap_shape.h>
#include <oldroyd_spheres/contacts/lubrication_table.h>

namespace OldroydSpheres::internal
{
  /**
   * The load that the grid misses in a gap, at the end of a step. It is linear
   * in the bodies' relative motion q, which is still unknown.
   *
   * With g = L q + d(E) from the ContactLaw, the second body feels
   *
   *     -(eta_s g + sum over the modes of eta_p (m + elastic load)),
   *
   * where each mode's FilmLaw gives the last two.
   */
  class LubricationForce
  {
  public:
    /** What all gaps of a run have in common. */
    struct Fluid
    {
      const Parameters    &parameters;
      std::vector<FilmLaw> laws; ///< Of each mode.
      double               range = 0;

      /** Whether the stencils are those for which missed_parting() holds. */
      bool subtracts_grid_share = false;

      /** Of a generalized Newtonian fluid. */
      std::optional<ViscosityLaw> viscosity_law = {};
    };

    /** How the bodies are expected to move in the middle of the step. */
    struct Motion
    {
      Vector3 normal;
      Vector6 relative;
      Vector3 mean_spin;
    };

    /** The @p law is that of round bodies with the reduced radius @p core. */
    LubricationForce(const NearPair   &pair,
                     const GapShape   &shape,
                     const ContactLaw &law,
                     double            core,
                     const Matrix3    &strain);

    /**
     * Take the `excess` off g, at the @p velocity with which the gap is
     * expected to open. This is explicit, and stable as the grid's own
     * resistance is larger. Call it first.
     */
    void
    subtract_excess(const Vector3 &velocity)
    {
      drive -= excess * join(velocity, {});
    }

    void
    add_solvent(const double viscosity)
    {
      solvent_viscosity = viscosity;
      resistance += viscosity * newtonian;
      known += viscosity * drive;
    }

    /** That of the Fluid's law in this gap, if the relative motion is @p q. */
    double
    viscosity_for(const Fluid &fluid, const Vector6 &q) const;

    /** See AugmentedLagrangian::iterate(). It is zero if add_solvent() had that
     * viscosity. */
    double
    misfit(const Fluid &fluid, const Vector6 &q) const
    {
      return std::pow(viscosity_for(fluid, q) - solvent_viscosity, 2) *
             std::abs(q * (newtonian * q));
    }

    void
    add_polymer(const Fluid    &fluid,
                const Contact  &contact,
                const Motion   &motion,
                const TimeStep &step);

    /** Once q is known: update the contact's memory, and return the load. */
    Vector6
    conclude(const Vector6 &q, Contact &contact) const;

    Vector6
    load(const Vector6 &q) const
    {
      return -(resistance * q + known);
    }

    /** The second body feels -(resistance q + known). */
    Matrix6 resistance;
    Vector6 known;

    /** About what the excess is of the whole resistance to squeezing. */
    double excess_share = 0;

  private:
    double excess = 0; ///< See ContactLaw::excess().

    /** g = newtonian q + drive */
    Matrix6 newtonian;
    Vector6 drive;

    double solvent_viscosity = 0;
    double ambient_rate; ///< The undisturbed flow's shear rate.

    Film    film;
    double  contrast = 0; ///< See missed_parting().
    Matrix3 axes;

    /** From q to the film's motions, and back. Loads go by the transposes. */
    Matrix6 to_film, from_film;

    /** m = resistance q + known, for each mode. */
    struct Lag
    {
      Matrix6    resistance;
      Vector6    known;
      FilmMemory memory;
    };
    std::vector<Lag> lags;
  };
} // namespace OldroydSpheres::internal
