#pragma once

#include <oldroyd_spheres/base/channel.h>
#include <oldroyd_spheres/spheres/fixed_surface.h>

namespace OldroydSpheres::internal
{
  /**
   * A duct's wall in pieces: a polygon's edges, or arcs of an ellipse. A body
   * can touch several at once, as in a corner. A corner that juts into the
   * fluid lubricates as if it had the radius @p rounding.
   */
  FixedSurfaces
  duct_walls(const Channel &channel, double rounding);
} // namespace OldroydSpheres::internal
