#pragma once

#include <oldroyd_spheres/coupling/coupling.h>
#include <oldroyd_spheres/discretization/stokes_coefficients.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

#include <optional>

namespace OldroydSpheres::internal
{
  /**
   * Step 2, the paper's eqs. (30) to (32). The unknowns are the velocity u that
   * is zero on the walls, the pressure p, the multipliers lambda and the
   * spheres' velocities U:
   *
   *     viscosity A u - B^T p = force + J^T lambda
   *                       B u = 0
   *             J u + ambient = K U
   *          Z U + K^T lambda = g
   *
   * A is the viscous operator with its `coefficients`, B the divergence and J
   * the interpolation. Where the coupling confines lambda to a basis, the third
   * equation is tested with it.
   *
   * Immersed walls add R^T mu to the force, and the equation
   * R u + wall_ambient = 0. A set flow rate adds a mean pressure gradient.
   */
  struct FlowProblem
  {
    double viscosity;

    /**
     * Adds the force, integrated against each node's shape function, to a row
     * off the walls. It is empty if there is none.
     */
    RowVisitor<double> force;

    /** At the points, of a flow that the caller will add to u. */
    PointVector ambient;

    const Coupling &coupling;
    RigidBodySystem bodies;

    StokesCoefficients coefficients;

    /** See Flow::Forcing. */
    double supported_power = 0;

    /** At the points, a part of u that is known beforehand. Only the tolerance
     * counts it. It may be empty. */
    PointVector foreseen = {};

    PointVector wall_ambient = {};

    /** That of u, if it is set. */
    std::optional<double> flow_rate = {};

    /** A solve that will be revised anyway may stop at so many tolerances. */
    double looseness = 1;
  };

  /** The unknowns of this rank's spheres, with the velocities of ghosts too. */
  struct SphereUnknowns
  {
    PointVector      multipliers;
    PerBody<Vector6> velocities;

    /** Set this to a * this + b * other. */
    void
    sadd(const double a, const double b, const SphereUnknowns &other)
    {
      multipliers.sadd(a, b, other.multipliers);
      for (unsigned int n = 0; n < velocities.values.size(); ++n)
        velocities.values[n] =
          a * velocities.values[n] + b * other.velocities.values[n];
    }
  };

  struct WallUnknowns
  {
    PointVector multipliers;           ///< See ImmersedWalls.
    double      pressure_gradient = 0; ///< What a set flow rate takes.
  };

  /** The choice of Method/Solver. Both solve the same discrete equations. */
  class FlowSolver
  {
  public:
    virtual ~FlowSolver() = default;

    /**
     * Start from @p unknowns and return the number of iterations. Throws a
     * StepError rather than return unconverged.
     *
     * The fields come without ghosts. The @p pressure may be null. It gets its
     * values at the velocity's nodes, with a mean of zero.
     */
    virtual unsigned int
    solve(const FlowProblem &problem,
          SphereUnknowns    &unknowns,
          WallUnknowns      &wall_unknowns,
          VectorField       &velocity,
          Field<1>          *pressure) = 0;
  };
} // namespace OldroydSpheres::internal
