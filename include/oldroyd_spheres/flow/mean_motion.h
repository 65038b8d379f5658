#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/flow/velocity.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /**
   * The (V, omega) of the rigid motion that is closest to the fluid's, in
   * each of this rank's @p solids. Collective.
   */
  std::vector<Vector6>
  mean_motions_in(const std::vector<Solid> &solids,
                  const Disturbance        &velocity,
                  const NodeLayout         &layout);
} // namespace OldroydSpheres::internal
