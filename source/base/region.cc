#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/base/region.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    Vector3
    half_edges_of(const Ball &ball)
    {
      return Vector3({ball.radius, ball.radius, ball.radius});
    }
  } // namespace


  Vector3
  periodic_separation(const Vector3 &from,
                      const Vector3 &to,
                      const Vector3 &box)
  {
    Vector3 separation = to - from;
    for (unsigned int d = 0; d < 2; ++d)
      if (std::abs(separation[d]) > box[d] / 2)
        separation[d] = std::remainder(separation[d], box[d]);
    return separation;
  }


  void
  Region::include(const Vector3 &point)
  {
    for (unsigned int d = 0; d < 3; ++d)
      {
        low[d]  = is_empty ? point[d] : std::min(low[d], point[d]);
        high[d] = is_empty ? point[d] : std::max(high[d], point[d]);
      }
    is_empty = false;
  }


  void
  Region::include(const Ball &ball)
  {
    const Vector3 middle = (low + high) / 2;
    const Vector3 center =
      middle + periodic_separation(middle, ball.center, box);
    include(center - half_edges_of(ball));
    include(center + half_edges_of(ball));
  }


  bool
  Region::meets(const Vector3 &center, const Vector3 &half_edges) const
  {
    if (is_empty)
      return false;

    // Round-off may add a delivery, but never lose one.
    const Vector3 offset = periodic_separation((low + high) / 2, center, box);
    const Vector3 most   = (high - low) / 2 + half_edges + 1e-8 * box;
    return std::abs(offset[0]) <= most[0] && std::abs(offset[1]) <= most[1] &&
           std::abs(offset[2]) <= most[2];
  }


  Route::Deliveries
  Region::deliveries_of(const std::vector<Ball> &balls,
                        MPI_Comm                 communicator) const
  {
    std::vector<Region> regions(count_ranks(communicator));
    MPI_Allgather(this,
                  sizeof(Region),
                  MPI_BYTE,
                  regions.data(),
                  sizeof(Region),
                  MPI_BYTE,
                  communicator);

    // Most ranks are far from all the balls.
    Region all(box);
    for (const Ball &ball : balls)
      all.include(ball);

    Route::Deliveries deliveries;
    for (int rank = 0; rank < int(regions.size()); ++rank)
      if (regions[rank].meets((all.low + all.high) / 2,
                              (all.high - all.low) / 2))
        for (unsigned int b = 0; b < balls.size(); ++b)
          if (regions[rank].meets(balls[b].center, half_edges_of(balls[b])))
            deliveries[rank].push_back(b);
    return deliveries;
  }
} // namespace OldroydSpheres::internal
