#pragma once

#include <map>
#include <oldroyd_spheres/base/archive.h>
#include <oldroyd_spheres/discretization/extra_stress.h>
#include <oldroyd_spheres/parameters/method_traits.h>

#include <oldroyd_spheres/viscosity/blurred_layers.h>
#include <oldroyd_spheres/viscosity/cell_strain.h>
#include <oldroyd_spheres/viscosity/plane_shift.h>
#include <oldroyd_spheres/viscosity/proximal_map.h>

namespace OldroydSpheres::internal
{
  /**
   * The stress of a generalized Newtonian fluid, by Fortin and Glowinski's
   * ALG2. The flow solver inverts only a constant viscosity, the penalty r. So
   * each cell has a rate of strain d of its own, with the law's stress sigma,
   * and the iteration makes d that of the velocity:
   *
   *   1. Solve the flow with the stress r E(u) + sigma - r d.
   *   2. Add alpha r (E(u) - d) to z = sigma + r d.
   *   3. Split z into a new sigma and d, by the ProximalMap.
   *
   * This converges for any r, and needs no derivative of the law. Unyielded
   * cells have d = 0 exactly, with no regularization.
   *
   * A solve is begin(), then a flow solve and iterate() in turn. All is
   * collective.
   */
  class AugmentedLagrangian : public ExtraStress
  {
  public:
    AugmentedLagrangian(const Parameters::Fluid &fluid,
                        const MethodTraits      &method,
                        const NodeLayout        &layout);

    /** Let the last solution go with the bodies, as a guess for the next. */
    void
    follow(const std::vector<Displacement> &displacements);

    /** See BlurredLayers for the @p shells. Moving walls or a pump may force
     * the fluid to shear at a @p forced_rate, however stiff it is. */
    void
    begin(const std::vector<Solid> &shells, double forced_rate);

    /**
     * Steps 2 and 3, for a velocity with ghosts and the walls' shear rate.
     * Returns whether the flow must be solved again, or throws a StepError if
     * that is of no use. The @p misfit of other viscous forces counts toward
     * the residual, as a power times a viscosity.
     */
    bool
    iterate(const VectorField &velocity, double shear_rate, double misfit);

    /** r */
    double
    penalty() const
    {
      return r;
    }

    /** The force is that of the extra stress sigma - r d. */
    void
    add_force(const Segment           &row,
              const VectorRow<double> &force) const override;

    double
    viscosity() const override
    {
      return 0;
    }

    double
    trend() const override
    {
      return 0;
    }

    /** The extra stress that the flow is in balance with. */
    struct Means
    {
      Symmetric in_channel;
      double    on_walls = 0; ///< Its xz.
    };
    const Means &
    means() const
    {
      return extra_means;
    }

    /** That of one cell. */
    Symmetric
    extra_stress(unsigned int cell) const;

    /** Its integral over each solid, whose edge is a @p ramp of so many cells.
     */
    std::vector<Symmetric>
    integrals(std::vector<Solid> solids, double ramp) const;

    /** One over a cell's viscosity. It is zero where the fluid has not yielded.
     */
    double
    fluidity(unsigned int cell) const;

    /** The viscosity that the cell with the highest stress has. */
    double
    viscosity_at_peak() const;

    /** All but `z`. */
    void
    serialize(Archive &archive);

    /** A failed step may have left anything in the guess. */
    void
    roll_back();

    const ViscosityLaw law;

    /** It is all the state there is, but for r. */
    Field<CellStrain::n_components> z;

  private:
    /** Over all cells. */
    struct Sums;

    /** Steps 2, unless the @p velocity is null, and 3. Then find the force. */
    Sums
    sweep(const VectorField *velocity, double shear_rate);

    void
    split(const NodeBatch &cells, CellStrain::Batch &extra, Sums &sums);

    /** The r at which the iteration is quickest. */
    double
    best_penalty(const Sums &sums) const;

    /** Keep sigma and d, and so change z. */
    void
    change_penalty(double next);

    const Parameters::Fluid &fluid;
    const NodeLayout        &layout;
    const double tolerance; ///< On r (E(u) - d), over the stress at the bodies.

    const CellStrain strain;
    BlurredLayers    layers;


    double                        r, highest_penalty = 0;
    std::map<double, ProximalMap> maps; ///< For each r so far.

    /** |r d| / |z| in each cell. */
    ScalarField share_of_rate;

    VectorField  nodal_force;
    Means        extra_means;
    double       peak_stress  = 0;
    unsigned int n_iterations = 0;
  };
} // namespace OldroydSpheres::internal
