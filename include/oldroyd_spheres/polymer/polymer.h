#pragma once

#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/discretization/discretization.h>
#include <oldroyd_spheres/polymer/statistics.h>
#include <oldroyd_spheres/polymer/stretching.h>

namespace OldroydSpheres::internal
{
  /**
   * The conformation C = A A^T at each node, and the stress that it causes.
   *
   * A step is advect(), then stretch_and_relax(). It leaves the old state
   * intact until accept(), so that restore() can take it back.
   */
  class Polymer
  {
  public:
    /** A sphere's place, in which the paper holds C at the identity. */
    struct Ball
    {
      Vector3 center;
      double  radius;
    };

    Polymer(const Discretization              &discretization,
            const Parameters::Fluid           &fluid,
            std::unique_ptr<ConstitutiveModel> model);

    /** Start from rest, or from the steady state in @p flow. */
    void
    initialize(const UndisturbedFlow &flow, const std::vector<Ball> &at_rest);

    /**
     * Step 3: dA/dt + u . grad A = 0, with u in `velocity`. Its @p speed limits
     * the sub-steps.
     */
    void
    advect(const TimeStep &step, double speed);

    /** Step 4. Throws a StepError if C is lost. */
    void
    stretch_and_relax(const TimeStep &step, const std::vector<Ball> &at_rest);

    void
    accept();

    /** Derive the stress and the statistics from `factor` again. */
    void
    restore();

    /** Throws an InputError if C lies beyond what the model allows. */
    void
    check_extension() const;

    /** (div tau, v) */
    void
    write_force(VectorField &force) const;

    /** The integral of tau over a ball, of which each rank finds a share. */
    Symmetric
    local_stress_integral(const Ball &ball) const;

    /** The modulus with which the most stretched polymer resists a strain. */
    double
    stiffness() const;

    /** Such as "tr C = 52 at (0.1, 0, 0.2)". */
    std::string
    describe_longest() const;

    Symmetric
    conformation_at(unsigned int local_index) const;

    Symmetric
    stress_at(unsigned int local_index) const;

    /** eta_p / lambda */
    const double modulus;

    /** A, with its ghosts. It is all the state that there is. */
    TensorField factor;

    /** The caller sets this, ghosts included, before advect(). */
    VectorField velocity;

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

    TensorField stress; ///< tau over the modulus.
    TensorField next_factor;
    VectorField path_velocity;
  };
} // namespace OldroydSpheres::internal
