#pragma once

#include <oldroyd_spheres/base/route.h>
#include <oldroyd_spheres/base/vector3.h>

namespace OldroydSpheres::internal
{
  /** A sphere's place, or one that encloses a body of another shape. */
  struct Ball
  {
    Vector3 center;
    double  radius = 0;
  };

  /** @p to minus @p from, for the nearest periodic image in x and y. */
  Vector3
  periodic_separation(const Vector3 &from,
                      const Vector3 &to,
                      const Vector3 &box);

  /** The cuboid in which a rank has work, in a box periodic in x and y. */
  class Region
  {
  public:
    /** It is empty at first. */
    explicit Region(const Vector3 &box = {})
      : box(box)
    {
    }

    /** Grow to hold the nearest image of @p ball. */
    void
    include(const Ball &ball);

    /** Grow to hold a point as it is. */
    void
    include(const Vector3 &point);

    /** Which balls reach into each rank's region. Collective. */
    Route::Deliveries
    deliveries_of(const std::vector<Ball> &balls, MPI_Comm communicator) const;

  private:
    bool
    meets(const Vector3 &center, const Vector3 &half_edges) const;

    Vector3 box;
    Vector3 low, high;
    bool    is_empty = true;
  };
} // namespace OldroydSpheres::internal
