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
    if (has_wall())
      return spheres[second].shape.reach(normal) + gap * normal;
    return spheres[second].center - spheres[first].center +
           Vector3({image[0] * box[0], image[1] * box[1], 0});
  }


  Gap
  NearPair::measure(const Bodies &spheres, const Enclosure &enclosure) const
  {
    if (has_wall())
      return enclosure.wall(first).gap_to(spheres[second]);
    return gap_between(spheres[first].shape,
                       spheres[second].shape,
                       separation(spheres, enclosure.box));
  }


  std::vector<NearPair>
  find_near_pairs(const Bodies    &spheres,
                  const Enclosure &enclosure,
                  const double     reach)
  {
    std::vector<NearPair> pairs;
    const auto            consider = [&](NearPair pair) {
      const Gap gap = pair.measure(spheres, enclosure);
      pair.normal   = gap.normal;
      pair.gap      = gap.width;
      if (!(pair.gap < reach))
        return;
      if (pair.has_wall())
        {
          const FixedSurface &wall = enclosure.wall(pair.first);
          pair.is_immersed         = wall.outline.has_value();
          pair.film_share = wall.film_share(spheres[pair.second]);
        }
      pairs.push_back(pair);
    };

    const NeighborSearch search(spheres.values, enclosure.box);
    for (const int s : spheres.owned())
      {
        for (int wall = 0; wall < int(enclosure.walls.size()); ++wall)
          consider({-1 - wall, s, {}, {}, 0});
        for (const auto &[place, image] :
             search.near(spheres[s].center, spheres[s].radius + reach))
          if (const int other = spheres.known()[place]; other < s)
            consider({other, s, {-image[0], -image[1]}, {}, 0});
      }
    std::sort(pairs.begin(), pairs.end());
    return pairs;
  }


  double
  smallest_gap(const Bodies &spheres, const Enclosure &enclosure)
  {
    double smallest = std::numeric_limits<double>::infinity();
    if (spheres.partition->n_bodies == 0)
      return smallest;

    for (const int s : spheres.owned())
      for (const std::array<int, 2> image : {std::array{1, 0}, {0, 1}})
        smallest = std::min(
          smallest,
          NearPair{s, s, image, {}, 0}.measure(spheres, enclosure).width);

    // Look nearby first, so that a crowd never has all its pairs listed.
    for (double reach = smallest_radius(spheres) / 4;; reach *= 4)
      {
        for (const NearPair &pair : find_near_pairs(
               with_ghosts(spheres, enclosure.box, reach), enclosure, reach))
          smallest = std::min(smallest, pair.gap);
        smallest = over_ranks(MPI_MIN, smallest, spheres.communicator());
        if (smallest <= reach)
          return smallest;
      }
  }
} // namespace OldroydSpheres::internal
