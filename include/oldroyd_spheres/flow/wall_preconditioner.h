#pragma once

#include <oldroyd_spheres/coupling/sphere_block.h>
#include <oldroyd_spheres/flow/immersed_walls.h>

#include <functional>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Inverts the immersed walls' mobility M = R Stokes^-1 R^T, which has one
   * dense block for each wave. It is exact but for the round-off of floats.
   */
  class WallPreconditioner
  {
  public:
    /** Multiplies by M. */
    using Mobility = std::function<PointVector(const PointVector &multipliers)>;

    /** It takes two products for each marker, which serve all waves at once.
     * Collective. */
    WallPreconditioner(const ImmersedWalls &walls, const Mobility &mobility);

    /** @p factor times M^-1 slip */
    PointVector
    solve(PointVector slip, double factor) const;

  private:
    std::vector<SphereBlock::Solver> blocks;
  };
} // namespace OldroydSpheres::internal
