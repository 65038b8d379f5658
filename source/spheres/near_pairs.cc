#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/spheres/near_pairs.h>
#include <oldroyd_spheres/spheres/neighbor_search.h>

#include <algorithm>
#include <limits>

namespace OldroydSpheres::internal
{
  Vector3
  NearPair::separation(const Bodies &spheres, const Vector3 &box) const
  {
    const Vector3 &center = spheres[second].center;
    if (has_wall())
      return Vector3(
        {0, 0, center[2] + (first == lower_wall ? 0.5 : -0.5) * box[2]});
    return center - spheres[first].center +
           Vector3({image[0] * box[0], image[1] * box[1], 0});
  }


  std::vector<NearPair>
  find_near_pairs(const Bodies &spheres, const Vector3 &box, const double reach)
  {
    std::vector<NearPair> pairs;
    const auto            consider = [&](NearPair pair) {
      const Vector3 separation = pair.separation(spheres, box);
      pair.gap = separation.norm() - pair.contact_distance(spheres);
      pair.normal = separation / separation.norm();
      if (pair.gap < reach)
        pairs.push_back(pair);
    };

    const NeighborSearch search(spheres.values, box);
    for (const int s : spheres.owned())
      {
        consider({NearPair::lower_wall, s, {}, {}, 0});
        consider({NearPair::upper_wall, s, {}, {}, 0});
        for (const auto &[place, image] :
             search.near(spheres[s].center, spheres[s].radius + reach))
          if (const int other = spheres.known()[place]; other < s)
            consider({other, s, {-image[0], -image[1]}, {}, 0});
      }
    std::sort(pairs.begin(), pairs.end());
    return pairs;
  }


  double
  smallest_gap(const Bodies &spheres, const Vector3 &box)
  {
    double smallest = std::numeric_limits<double>::infinity();
    if (spheres.roster->n_bodies == 0)
      return smallest;

    for (const int s : spheres.owned())
      smallest =
        std::min(smallest, std::min(box[0], box[1]) - 2 * spheres[s].radius);

    // Look nearby first, so that a crowd never has all its pairs listed.
    for (double reach = smallest_radius(spheres) / 4;; reach *= 4)
      {
        for (const NearPair &pair :
             find_near_pairs(with_ghosts(spheres, box, reach), box, reach))
          smallest = std::min(smallest, pair.gap);
        smallest = over_ranks(MPI_MIN, smallest, spheres.communicator());
        if (smallest <= reach)
          return smallest;
      }
  }
} // namespace OldroydSpheres::internal
