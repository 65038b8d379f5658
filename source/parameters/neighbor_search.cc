#include <oldroyd_spheres/parameters/neighbor_search.h>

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

    using Point = geometry::model::point<double, 3, geometry::cs::cartesian>;
    using Cube  = geometry::model::box<Point>;
    using Leaf  = std::pair<Cube, std::size_t>;

    Cube
    cube_around(const Vector3 &c, const double r)
    {
      return {{c[0] - r, c[1] - r, c[2] - r}, {c[0] + r, c[1] + r, c[2] + r}};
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

  struct NeighborSearch::Tree
  {
    geometry::index::rtree<Leaf, geometry::index::linear<16>> leaves;
  };

  NeighborSearch::NeighborSearch(const std::vector<Parameters::Sphere> &spheres,
                                 const Vector3                         &box)
    : box(box)
  {
    std::vector<Leaf> leaves;
    for (std::size_t i = 0; i < spheres.size(); ++i)
      {
        const Vector3 center = periodic_separation({}, spheres[i].center, box);
        leaves.emplace_back(cube_around(center, spheres[i].radius), i);
      }
    tree = std::make_unique<Tree>(Tree{{leaves.begin(), leaves.end()}});
  }

  NeighborSearch::~NeighborSearch() = default;

  std::vector<std::size_t>
  NeighborSearch::near(const Vector3 &point, const double distance) const
  {
    const Vector3 wrapped = periodic_separation({}, point, box);

    // Whatever the other center is, its nearest image is the one in the box or
    // one beyond the faces that are nearer to the point.
    std::vector<Leaf> leaves;
    for (const double x : {0., std::copysign(box[0], wrapped[0])})
      for (const double y : {0., std::copysign(box[1], wrapped[1])})
        {
          const Cube cube = cube_around(wrapped - Vector3({x, y, 0}), distance);
          tree->leaves.query(geometry::index::intersects(cube),
                             std::back_inserter(leaves));
        }

    std::vector<std::size_t> found;
    found.reserve(leaves.size());
    for (const Leaf &leaf : leaves)
      found.push_back(leaf.second);
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }
} // namespace OldroydSpheres::internal
