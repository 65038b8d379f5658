#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/discretization/node_layout.h>
#include <oldroyd_spheres/polymer/batch_tensors.h>

// What a field holds in and around the spheres. Each rank passes
// its own, wherever their nodes are. All of this is collective.

namespace OldroydSpheres::internal
{
  /** The local indices of the owned nodes in any rank's solids, sorted. */
  std::vector<unsigned int>
  owned_nodes_in(const std::vector<Solid> &solids, const NodeLayout &nodes);

  /** Over each solid, whose edge is a ramp of the given @p width. */
  std::vector<Symmetric>
  integrals_over(const std::vector<Solid> &solids,
                 double                    width,
                 const NodeLayout         &nodes,
                 const TensorField        &field);

  /** The largest tr C in each ball, or 3 if that is more. */
  std::vector<double>
  largest_traces_in(const std::vector<Ball> &balls,
                    const NodeLayout        &nodes,
                    const TensorField       &factor);
} // namespace OldroydSpheres::internal
