#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/flow/velocity.h>

namespace OldroydSpheres::internal
{
  /**
   * The angular velocity of the rigid motion that is closest to the fluid's, in
   * each of this rank's @p solids. Collective.
   */
  std::vector<Vector3>
  mean_spins_in(const std::vector<Solid> &solids,
                const Disturbance        &velocity,
                const NodeMap            &nodes);
} // namespace OldroydSpheres::internal
