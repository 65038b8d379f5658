#pragma once

#include <deal.II/base/array_view.h>
#include <oldroyd_spheres/discretization/node_layout.h>

namespace OldroydSpheres::internal
{
  /** How far a body has moved in a step. */
  struct Displacement
  {
    Ball    body;
    Vector3 way;
  };

  /**
   * Move fields of cells along with the bodies: each plane by the mean way of
   * the bodies near it. This only serves to make a good first guess. Each rank
   * passes its own bodies. Collective.
   */
  void
  follow_bodies(const std::vector<Displacement> &displacements,
                const NodeLayout                &layout,
                dealii::ArrayView<ScalarField>   fields);
} // namespace OldroydSpheres::internal
