#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>

namespace OldroydSpheres::internal
{
  /**
   * The grad-div term is a second pressure, -@p coefficient div u in each
   * velocity cell. Add its mean over the cells around each node. The velocity
   * needs its ghosts.
   */
  void
  add_grad_div_pressure(const NodeLayout  &layout,
                        double             coefficient,
                        const VectorField &velocity,
                        ScalarField       &pressure);
} // namespace OldroydSpheres::internal
