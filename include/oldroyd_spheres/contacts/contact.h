#pragma once

#include <oldroyd_spheres/contacts/film.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/spheres/near_pairs.h>

namespace OldroydSpheres::internal
{
  /** A near pair, and all that it remembers from step to step. */
  struct Contact : NearPair
  {
    Contact() = default;

    /** A pair that has just come near. */
    explicit Contact(const NearPair &pair)
      : NearPair(pair)
      , earlier{pair.normal, pair.gap}
    {
    }

    /** The floor under a gap that divides a speed. */
    double
    narrowest_gap(const Parameters &parameters) const
    {
      return std::max(parameters.method.minimal_gap,
                      limits::narrowest_gap *
                        parameters.spheres[second].radius);
    }

    double
    effective_gap(const Parameters &parameters) const
    {
      return std::max(gap, narrowest_gap(parameters));
    }

    /** The gap as it was when the flow was last found. So is all below. */
    Gap earlier = {};

    /** d ln(gap) / dt, and the same a step before. */
    double opening_rate         = 0;
    double earlier_opening_rate = 0;
    bool   is_new               = true;

    /** The lubrication of a Newtonian fluid of unit viscosity, g. */
    Vector6 viscous_load;

    /** The size is fixed, as contacts travel between ranks as plain bytes. */
    struct Mode
    {
      Vector6    load; ///< The m that lags behind g.
      FilmMemory film; ///< In the axes of film_axes().
    };
    std::array<Mode, limits::modes> modes;

    /** What the rough surface of the first body exerts on the second. */
    Vector3 force;

    /** How much further the gap would have closed, but for the minimal gap. */
    double blocked_distance = 0;
  };

  /** Its rows are the x, y and z of a film that has this normal. */
  inline Matrix3
  film_axes(const Vector3 &normal)
  {
    Matrix3 axes;
    axes[0] = across(normal);
    axes[1] = cross_product_3d(normal, axes[0]);
    axes[2] = normal;
    return axes;
  }
} // namespace OldroydSpheres::internal
