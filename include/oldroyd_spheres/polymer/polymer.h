#pragma once

#include <oldroyd_spheres/polymer/scheme.h>
#include <oldroyd_spheres/polymer/statistics.h>

namespace OldroydSpheres::internal
{
  /**
   * The conformation C = A A^T at each node, and the stress that it causes.
   *
   * A step is advect(), then stretch_and_relax(). It leaves the old state
   * intact until accept(), so that restore() can take it back. The
   * PolymerScheme does all that involves neighboring nodes.
   *
   * Each rank passes the balls of its own spheres, wherever their nodes are. In
   * those `at_rest`, the paper holds C at the identity.
   */
  class Polymer
  {
  public:
    Polymer(const Parameters                  &parameters,
            const Discretization              &discretization,
            std::unique_ptr<ConstitutiveModel> model);

    /** Start from rest, or from the steady state in @p flow. */
    void
    initialize(const UndisturbedFlow &flow, const std::vector<Ball> &at_rest);

    /** Take over a factor as factor_on_mesh() gave it. */
    void
    load(const TensorField &saved);

    /** Step 3: dA/dt + u . grad A = 0. */
    void
    advect(const TimeStep &step, const CarryingFlow &flow);

    /** Step 4. Throws a StepError if C is lost. */
    void
    stretch_and_relax(const std::vector<Ball> &at_rest);

    void
    accept();

    /** Derive the stress and the statistics from `factor` again. */
    void
    restore();

    /** Throws an InputError if C lies beyond what the model allows. */
    void
    check_extension() const;

    /** What keeps the flow stable at the end of the step that was just taken.
     */
    AddedViscosity
    added_viscosity(const TimeStep &step) const;

    /** (div tau, v), on the velocity mesh. */
    void
    write_force(const AddedViscosity &added, VectorField &force);

    /**
     * The integral of tau over each ball, whose edge is a ramp of the given
     * width in cells.
     */
    std::vector<Symmetric>
    stress_integrals(const std::vector<Ball> &balls, double ramp) const;

    /** The largest tr C in each ball, as Oldroyd-B needs it for that stress. */
    std::vector<double>
    peaks_in(const std::vector<Ball> &balls) const;

    /** The modulus with which the most stretched polymer resists a strain. */
    double
    stiffness() const;

    /** The steady shear rate that would stretch it as far as it is at most. */
    double
    remembered_rate() const;

    /** Such as "tr C = 52 at (0.1, 0, 0.2)". */
    std::string
    describe_longest() const;

    /** A on the velocity mesh, with ghosts. It is all the state there is. */
    TensorField
    factor_on_mesh() const;

    Symmetric
    stress_of(const Symmetric &conformation) const;

    /** eta_p / lambda */
    const double modulus;

    PolymerStatistics statistics;

  private:
    /**
     * For each run: let @p update change its C = A A^T, and store the new
     * factor in place and the stress.
     */
    template <typename Update>
    void
    update_conformation(TensorField             &A,
                        const std::vector<Ball> &at_rest,
                        const Update            &update);

    double
    roughness_at(const TensorField &A, const NodeIndex &node) const;

    const Discretization                    &discretization;
    const Parameters::Fluid                 &fluid;
    const std::unique_ptr<ConstitutiveModel> model;
    const std::unique_ptr<PolymerScheme>     scheme;

    /** The scheme's layout, which these fields have. */
    const NodeMap &nodes;
    TensorField    factor, next_factor;
    TensorField    stress; ///< tau over the modulus.
  };
} // namespace OldroydSpheres::internal
