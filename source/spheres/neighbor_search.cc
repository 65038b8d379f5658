#include <oldroyd_spheres/spheres/neighbor_search.h>

// Silences a note that Boost 1.74 prints about its own headers.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    namespace geometry = boost::geometry;

    using Point   = geometry::model::point<double, 3, geometry::cs::cartesian>;
    using Cube    = geometry::model::box<Point>;
    using Leaf    = std::pair<Cube, std::size_t>;
    using Periods = std::array<int, 2>;

    /** How many periods a point lies from the box. */
    Periods
    periods_of(const Vector3 &point, const Vector3 &box)
    {
      return {int(std::lround(point[0] / box[0])),
              int(std::lround(point[1] / box[1]))};
    }

    /** The cube around @p center, moved back by some @p periods. */
    Cube
    cube_around(const Vector3 &center,
                const double   r,
                const Periods &periods,
                const Vector3 &box)
    {
      const Vector3 c =
        center - Vector3({periods[0] * box[0], periods[1] * box[1], 0});
      return {{c[0] - r, c[1] - r, c[2] - r}, {c[0] + r, c[1] + r, c[2] + r}};
    }
  } // namespace

  /** Holds the image of each sphere whose center is in the box. */
  struct NeighborSearch::Tree
  {
    geometry::index::rtree<Leaf, geometry::index::linear<16>> leaves;
  };

  void
  NeighborSearch::build_tree()
  {
    std::vector<Leaf> leaves;
    leaves.reserve(balls.size());
    for (const auto &[center, radius] : balls)
      {
        leaves.emplace_back(
          cube_around(center, radius, periods_of(center, box), box),
          leaves.size());
        largest_radius = std::max(largest_radius, radius);
      }
    tree = std::make_shared<Tree>(Tree{{leaves.begin(), leaves.end()}});
  }

  std::vector<NeighborSearch::Neighbor>
  NeighborSearch::near(const Vector3 &point, const double distance) const
  {
    // Search each period of the box that may hold a neighbor's center.
    const double  r    = distance + largest_radius;
    const Periods low  = periods_of(point - Vector3({r, r, 0}), box);
    const Periods high = periods_of(point + Vector3({r, r, 0}), box);

    std::vector<Neighbor> neighbors;
    std::vector<Leaf>     leaves;
    for (int x = low[0]; x <= high[0]; ++x)
      for (int y = low[1]; y <= high[1]; ++y)
        {
          leaves.clear();
          tree->leaves.query(geometry::index::intersects(
                               cube_around(point, distance, {x, y}, box)),
                             std::back_inserter(leaves));
          for (const auto &[cube, sphere] : leaves)
            {
              const Periods own = periods_of(balls[sphere].center, box);
              neighbors.push_back({sphere, {x - own[0], y - own[1]}});
            }
        }

    std::sort(
      neighbors.begin(),
      neighbors.end(),
      [](const Neighbor &a, const Neighbor &b) { return a.sphere < b.sphere; });
    return neighbors;
  }
} // namespace OldroydSpheres::internal
