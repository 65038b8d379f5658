#pragma once

#include <oldroyd_spheres/base/channel.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/spheres/fixed_surface.h>

namespace OldroydSpheres::internal
{
  /** The periodic box, and the walls that confine the bodies in it. */
  struct Enclosure
  {
    /** A slit's lower wall comes first. See duct_walls() for the @p rounding.
     */
    Enclosure(const Channel &channel, double rounding);

    /** A plain slit. */
    explicit Enclosure(const Vector3 &box)
      : Enclosure(Channel{box}, 0)
    {
    }

    explicit Enclosure(const Parameters::Domain &domain)
      : Enclosure(channel_of(domain), domain.cell_size)
    {
    }

    /** In a pair, walls stand as the bodies -1, -2 and so on. */
    const FixedSurface &
    wall(const int body) const
    {
      return *walls[-1 - body];
    }

    /** Of the immersed walls, the one with the narrowest gap to a body. It may
     * be null. */
    const FixedSurface *
    nearest_immersed_wall(const Solid &body) const;

    Channel       channel;
    Vector3       box;
    FixedSurfaces walls;
  };
} // namespace OldroydSpheres::internal
