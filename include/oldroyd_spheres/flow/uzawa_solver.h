#pragma once

#include <oldroyd_spheres/flow/flow_solver.h>
#include <oldroyd_spheres/flow/immersed_walls.h>

namespace OldroydSpheres::internal
{
  /**
   * The paper's solver, its eqs. (39) to (61): conjugate gradients on the
   * pressure and the multipliers at once, with three Poisson problems in each
   * iteration. It is slow, and serves as the lesson, the tests' oracle and the
   * baseline for speed.
   */
  std::unique_ptr<FlowSolver>
  make_uzawa_solver(const NodeLayout    &layout,
                    double               tolerance,
                    bool                 has_grad_div,
                    const ImmersedWalls *walls = nullptr);
} // namespace OldroydSpheres::internal
