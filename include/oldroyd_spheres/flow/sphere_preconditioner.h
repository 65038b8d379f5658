#pragma once

#include <oldroyd_spheres/flow/flow_solver.h>
#include <oldroyd_spheres/flow/pair_correction.h>
#include <oldroyd_spheres/flow/rigid_body_solver.h>

namespace OldroydSpheres::internal
{
  /**
   * Solves the spheres' half of a FlowProblem with a P in place of
   * G = J Stokes^-1 J^T:
   *
   *       P lambda - K U = slip
   *     K^T lambda + Z U = load
   *
   * P^-1 has a block for each sphere as if it were alone, and a PairCorrection.
   * The second equation is the true one, inertia and lubrication included. So
   * an iteration that starts on it and moves along these solutions stays on it,
   * and needs no inverse of Z, which does not exist without inertia.
   *
   * All functions but body_power() are collective.
   */
  class SpherePreconditioner
  {
  public:
    /**
     * With @p plain, P is a multiple of the identity. The @p tolerance is that
     * of the iteration.
     */
    SpherePreconditioner(const FlowProblem &problem,
                         double             cell_size,
                         double             tolerance,
                         bool               plain);

    /** Change a guess as little as possible to satisfy Z U + K^T lambda = g. */
    void
    balance(SphereUnknowns &x) const;

    /** Solve for a @p slip without load, and return the power slip . lambda. */
    double
    precondition(const PointVector &slip, SphereUnknowns &z) const;

    /** This rank's terms of U . Z U. */
    double
    body_power(const PerBody<Vector6> &U) const;

    /**
     * The power against which residuals are measured: about what lone spheres
     * would dissipate in the ambient flow and under their loads.
     */
    double
    reference_power(const SphereUnknowns &guess) const;

  private:
    /**
     * Returns this rank's part of lambda . P lambda. Prescribed velocities come
     * out as zero.
     */
    double
    solve(PointVector slip, PerBody<Vector6> load, SphereUnknowns &x) const;

    /** Impose the prescribed velocities, and return g - Z U - K^T lambda. */
    PerBody<Vector6>
    missing_loads(SphereUnknowns &x) const;

    const FlowProblem &problem;
    MPI_Comm           communicator;

    /** The blocks are for unit viscosity and h = 1: this scales P^-1. */
    double viscosity_times_h;
    double tolerance;

    /** Of the owned spheres. */
    PointPreconditioner::Blocks blocks;

    PairCorrection pairs;

    /** For K^T P^-1 K + Z. Empty without spheres. */
    std::optional<RigidBodySolver> rigid_motions;
  };
} // namespace OldroydSpheres::internal
