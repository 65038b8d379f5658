#pragma once

#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /**
   * Solves (D + Z) U = f for all ranks' bodies. D is a positive definite block
   * for each, and Z is as sparse as the near pairs.
   *
   * Trilinos holds the matrix. Each rank factors the rows of its own bodies and
   * their neighbors, which preconditions conjugate gradients.
   */
  class RigidBodySolver
  {
  public:
    /**
     * Takes Z from @p system, and keeps the velocities that it prescribes at
     * zero. The @p tolerance is on the residual, relative to f.
     */
    RigidBodySolver(const PerBody<Matrix6> &D,
                    const RigidBodySystem  &system,
                    double                  tolerance);
    ~RigidBodySolver();

    /** f is the sum of all ranks' @p loads. The result has its ghosts. */
    PerBody<Vector6>
    solve(PerBody<Vector6> loads) const;

  private:
    struct Matrix;
    std::unique_ptr<Matrix> matrix;

    /** 1 / sqrt(diag D), which takes out the units. Zero where prescribed. */
    PerBody<Vector6> scales;
    double           tolerance;
  };
} // namespace OldroydSpheres::internal
