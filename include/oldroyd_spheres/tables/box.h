#pragma once

#include <oldroyd_spheres/base/channel.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/sphere_table.h>

namespace OldroydSpheres::internal
{
  /**
   * Compare the box that a @p table came from with the @p channel, and warn if
   * they differ. If it fits but lies elsewhere, shift the bodies so that it is
   * centered. Bodies without a size in the table have the @p least_radius.
   */
  void
  adopt_box(SphereTable   &table,
            const Channel &channel,
            double         least_radius,
            Problems      &problems);
} // namespace OldroydSpheres::internal
