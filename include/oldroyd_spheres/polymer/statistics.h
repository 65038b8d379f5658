#pragma once

#include <oldroyd_spheres/polymer/batch_tensors.h>

#include <limits>

namespace OldroydSpheres::internal
{
  /** What the tables and the step control need to know of the polymer. */
  struct PolymerStatistics
  {
    /** Add the nodes of a batch, with their conformation, factor and stress. */
    void
    add(const NodeBatch  &batch,
        const NodeLayout &layout,
        Tensors           C,
        Tensors           A,
        Tensors           stress);

    /** Combine the ranks' shares, so that all have the same. */
    void
    combine(MPI_Comm communicator);

    /** Over the channel, in units of eta_p / lambda. */
    Symmetric mean_stress;

    /** The xz component on the walls, and one and two cells from them. */
    std::array<double, 3> near_walls = {};

    double min_eigenvalue = std::numeric_limits<double>::max();

    /** The node with the largest trace. */
    Symmetric longest;
    NodeIndex longest_node = {};

    /** Set where C is not finite or not positive definite. */
    bool      has_failed  = false;
    NodeIndex failed_node = {};
  };
} // namespace OldroydSpheres::internal
