#include <oldroyd_spheres/spheres/near_pairs.h>

// Boost 1.74 warns about a header that it includes itself.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/algorithms/equals.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>

#include <algorithm>
#include <limits>

namespace OldroydSpheres::internal
{
  namespace
  {
    namespace geometry = boost::geometry;

    using Point = geometry::model::point<double, 3, geometry::cs::cartesian>;
    using Entry = std::pair<Point, int>;
    using Tree  = geometry::index::rtree<Entry, geometry::index::linear<16>>;

    /** How many periods a point lies from the box. */
    int
    period_of(const Vector3 &point, const Vector3 &box, const int direction)
    {
      return int(std::lround(point[direction] / box[direction]));
    }

    Point
    shifted(const Vector3 &point,
            const Vector3 &box,
            const int      px,
            const int      py)
    {
      return {point[0] - px * box[0], point[1] - py * box[1], point[2]};
    }

    Tree
    tree_of_centers(const std::vector<Sphere> &spheres, const Vector3 &box)
    {
      std::vector<Entry> entries;
      entries.reserve(spheres.size());
      for (const Sphere &s : spheres)
        entries.emplace_back(shifted(s.center,
                                     box,
                                     period_of(s.center, box, 0),
                                     period_of(s.center, box, 1)),
                             entries.size());
      return Tree(entries);
    }
  } // namespace


  Vector3
  NearPair::separation(const std::vector<Sphere> &spheres,
                       const Vector3             &box) const
  {
    const Vector3 &center = spheres[second].center;
    if (has_wall())
      return Vector3(
        {0, 0, center[2] + (first == lower_wall ? 0.5 : -0.5) * box[2]});
    return center - spheres[first].center +
           Vector3({image[0] * box[0], image[1] * box[1], 0});
  }


  std::vector<NearPair>
  find_near_pairs(const std::vector<Sphere> &spheres,
                  const Vector3             &box,
                  const double               reach)
  {
    std::vector<NearPair> pairs;
    const auto            consider = [&](NearPair pair) {
      const Vector3 separation = pair.separation(spheres, box);
      pair.gap = separation.norm() - pair.contact_distance(spheres);
      pair.normal = separation / separation.norm();
      if (pair.gap < reach)
        pairs.push_back(pair);
    };

    double largest_radius = 0;
    for (const Sphere &sphere : spheres)
      largest_radius = std::max(largest_radius, sphere.radius);

    const Tree         tree = tree_of_centers(spheres, box);
    std::vector<Entry> found;
    for (int i = 0; i < int(spheres.size()); ++i)
      {
        consider({NearPair::lower_wall, i, {}, {}, 0});
        consider({NearPair::upper_wall, i, {}, {}, 0});

        // Search each period of the box that a cube around the sphere touches.
        const double  r    = spheres[i].radius + largest_radius + reach;
        const Vector3 low  = spheres[i].center - Vector3({r, r, r});
        const Vector3 high = spheres[i].center + Vector3({r, r, r});
        for (int px = period_of(low, box, 0); px <= period_of(high, box, 0);
             ++px)
          for (int py = period_of(low, box, 1); py <= period_of(high, box, 1);
               ++py)
            {
              const geometry::model::box<Point> cube(
                shifted(low, box, px, py), shifted(high, box, px, py));
              found.clear();
              tree.query(geometry::index::intersects(cube),
                         std::back_inserter(found));
              for (const auto &[point, j] : found)
                if (j > i)
                  consider({i,
                            j,
                            {px - period_of(spheres[j].center, box, 0),
                             py - period_of(spheres[j].center, box, 1)},
                            {},
                            0});
            }
      }
    std::sort(pairs.begin(), pairs.end());
    return pairs;
  }


  double
  smallest_gap(const std::vector<Sphere> &spheres, const Vector3 &box)
  {
    double smallest = std::numeric_limits<double>::infinity();
    if (spheres.empty())
      return smallest;

    for (const Sphere &sphere : spheres)
      smallest =
        std::min(smallest, std::min(box[0], box[1]) - 2 * sphere.radius);

    // Look nearby first, so that a crowd never has all its pairs listed.
    for (double reach = spheres[0].radius / 4;; reach *= 4)
      {
        for (const NearPair &pair : find_near_pairs(spheres, box, reach))
          smallest = std::min(smallest, pair.gap);
        if (smallest <= reach)
          return smallest;
      }
  }
} // namespace OldroydSpheres::internal
