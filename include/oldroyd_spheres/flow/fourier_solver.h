#pragma once

#include <oldroyd_spheres/flow/fourier_stokes.h>
#include <oldroyd_spheres/flow/wall_preconditioner.h>

#include <list>
#include <utility>

namespace OldroydSpheres::internal
{
  /**
   * FourierStokes eliminates u and p. That leaves conjugate gradients on the
   * bodies' unknowns alone:
   *
   *     G lambda - K U = -(ambient + J Stokes^-1 force)
   *     K^T lambda + Z U = g,                with G = J Stokes^-1 J^T.
   *
   * Immersed walls answer each change of lambda at once, by a
   * WallPreconditioner. That is made for rounded coefficients, as it is costly.
   * Conjugate gradients on the walls' multipliers remove the slip that this
   * leaves.
   */
  class FourierSolver : public FlowSolver
  {
  public:
    /**
     * The @p walls may be null. They are quickest at the @p usual_grad_div.
     *
     * If the coupling @p fills_bodies, the pressure can take up a multiplier
     * inside them. G is then nearly singular, and in single precision it would
     * not be positive.
     */
    FourierSolver(const NodeLayout    &layout,
                  double               tolerance,
                  const ImmersedWalls *walls          = nullptr,
                  double               usual_grad_div = 0,
                  bool                 fills_bodies   = false);

    unsigned int
    solve(const FlowProblem &problem,
          SphereUnknowns    &x,
          WallUnknowns      &y,
          VectorField       &velocity,
          Field<1>          *pressure) override;

  private:
    class Iteration;

    /** Null without walls. It must come before FourierStokes::prepare(). */
    const WallPreconditioner *
    wall_preconditioner(const FlowProblem &problem);

    const NodeLayout          &layout;
    const double               tolerance;
    const ImmersedWalls *const walls;
    const double               usual_grad_div;

    FourierStokes stokes;

    /** The last two, as a step's size may go to and fro. */
    std::list<std::pair<StokesCoefficients, WallPreconditioner>> kept;
  };
} // namespace OldroydSpheres::internal
