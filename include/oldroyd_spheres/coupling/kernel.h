#pragma once

#include <oldroyd_spheres/discretization/lattice.h>

namespace OldroydSpheres::internal
{
  /** Peskin's smoothed delta function, the paper's eq. (24). @p s is in cells.
   */
  inline double
  kernel(double s)
  {
    s = std::abs(s);
    if (s <= 1)
      return (3 - 2 * s + std::sqrt(1 + 4 * s - 4 * s * s)) / 8;
    if (s < 2)
      return (5 - 2 * s - std::sqrt(-7 + 12 * s - 4 * s * s)) / 8;
    return 0;
  }

  /** The integral of kernel(s) s^2. */
  double
  kernel_variance();

  /** The integral of kernel(s) cos(k s). */
  double
  kernel_transform(double k);

  /** One row of J: the nodes that a multiplier point averages over. */
  struct PointStencil
  {
    PointStencil() = default;

    /**
     * A surface point is smoothed over 4 x 4 x 4 nodes. An interior point
     * is a node.
     */
    PointStencil(const Vector3 &coordinates, bool is_node);


    NodeIndex                            first   = {};
    int                                  width   = 0;
    std::array<std::array<double, 4>, 3> weights = {};
  };
} // namespace OldroydSpheres::internal
