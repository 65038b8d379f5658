#pragma once

#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/flow/flow_solver.h>

#include <functional>

namespace dealii
{
  class SparseDirectUMFPACK;
}

namespace OldroydSpheres::internal
{
  /**
   * Solves the spheres' half of a FlowProblem as if each sphere were alone in
   * the fluid, with a block diagonal P in place of G = J Stokes^-1 J^T:
   *
   *       P lambda - K U = slip
   *     K^T lambda + Z U = load
   *
   * The second equation is the true one, inertia and lubrication included. So
   * an iteration that starts on it and moves along these solutions stays on it,
   * and needs no inverse of Z, which does not exist without inertia.
   *
   * The powers of precondition() and reference_power() decide when an iteration
   * ends. They agree to the last bit on all ranks, even on unlike processors.
   */
  class SpherePreconditioner
  {
  public:
    /** With @p plain, P is a multiple of the identity. */
    SpherePreconditioner(const FlowProblem    &problem,
                         const Discretization &discretization,
                         bool                  plain);
    ~SpherePreconditioner();

    /** Change a guess as little as possible to satisfy Z U + K^T lambda = g. */
    void
    balance(SphereUnknowns &x) const;

    /** Solve for a @p slip without load, and return the power slip . lambda. */
    double
    precondition(const PointVector &slip, SphereUnknowns &z) const;

    /** U . Z U */
    double
    body_power(const std::vector<Vector6> &U) const;

    /**
     * The power against which residuals are measured: about what lone spheres
     * would dissipate in the ambient flow and under their loads.
     */
    double
    reference_power(const SphereUnknowns &guess) const;

  private:
    using Power = std::function<double(const std::vector<Vector6> &U)>;

    /**
     * Returns lambda . P lambda and the @p other_power, added up. Prescribed
     * velocities come out as zero.
     */
    double
    solve(PointVector          slip,
          std::vector<Vector6> load,
          SphereUnknowns      &x,
          const Power         &other_power) const;

    /** Z U */
    std::vector<Vector6>
    body_loads(const std::vector<Vector6> &U) const;

    /** Impose the prescribed velocities, and return g - Z U - K^T lambda. */
    std::vector<Vector6>
    missing_loads(SphereUnknowns &x) const;

    /** Factor K^T P^-1 K + Z, which is sparse. */
    void
    factor_rigid_motions();

    const FlowProblem &problem;
    MPI_Comm           communicator;
    bool               is_first_rank;

    /** The blocks are for unit viscosity and h = 1: this scales P^-1. */
    double viscosity_times_h;

    /** Each rank has the blocks of some spheres, from `first_sphere` on. */
    unsigned int                                    first_sphere;
    std::vector<std::shared_ptr<const SphereBlock>> blocks;

    std::unique_ptr<dealii::SparseDirectUMFPACK> rigid_motions;
  };
} // namespace OldroydSpheres::internal
