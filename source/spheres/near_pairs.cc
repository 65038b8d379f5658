#include <oldroyd_spheres/spheres/near_pairs.h>
#include <oldroyd_spheres/spheres/neighbor_search.h>

#include <algorithm>
#include <limits>

namespace OldroydSpheres::internal
{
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

    const NeighborSearch search(spheres, box);
    for (int i = 0; i < int(spheres.size()); ++i)
      {
        consider({NearPair::lower_wall, i, {}, {}, 0});
        consider({NearPair::upper_wall, i, {}, {}, 0});
        for (const auto &[j, image] :
             search.near(spheres[i].center, spheres[i].radius + reach))
          if (int(j) > i)
            consider({i, int(j), image, {}, 0});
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
