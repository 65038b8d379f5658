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


  Gap
  NearPair::measure(const Bodies &spheres, const Vector3 &box) const
  {
    const Ellipsoid shape = shape_of(spheres[second]);
    const Vector3   d     = separation(spheres, box);
    if (!has_wall())
      return gap_between(shape_of(spheres[first]), shape, d);

    const Vector3 n({0, 0, first == lower_wall ? 1. : -1.});
    return {n, (d - shape.reach(n)) * n};
  }


  std::vector<NearPair>
  find_near_pairs(const Bodies &spheres, const Vector3 &box, const double reach)
  {
    std::vector<NearPair> pairs;
    const auto            consider = [&](NearPair pair) {
      const Gap gap = pair.measure(spheres, box);
      pair.normal   = gap.normal;
      pair.gap      = gap.width;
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
      for (const std::array<int, 2> image : {std::array{1, 0}, {0, 1}})
        smallest = std::min(
          smallest, NearPair{s, s, image, {}, 0}.measure(spheres, box).width);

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
