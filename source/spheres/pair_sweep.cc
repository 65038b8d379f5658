#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/spheres/pair_sweep.h>

#include <limits>

namespace OldroydSpheres::internal
{
  PairSweep::PairSweep(const Bodies &spheres, std::vector<NearPair> pairs)
  {
    NearPair never;
    never.first = std::numeric_limits<int>::max();

    const auto earlier = [](const NearPair &a, const NearPair &b) {
      return std::min(a, b);
    };
    while (on_any_rank(!pairs.empty(), spheres.communicator()))
      {
        PerBody<NearPair> next(spheres.partition, never);
        for (const NearPair &pair : pairs)
          for (const int body : {pair.first, pair.second})
            if (body >= 0)
              next[body] = earlier(next[body], pair);
        next.add_to_owners(earlier);
        next.update_ghosts();

        const auto ready =
          std::partition(pairs.begin(), pairs.end(), [&](const NearPair &pair) {
            return next[pair.second] < pair ||
                   (!pair.has_wall() && next[pair.first] < pair);
          });
        rounds.emplace_back(ready, pairs.end());
        pairs.erase(ready, pairs.end());
      }
  }


  void
  PairSweep::operator()(Bodies &spheres, const Shifter &shifter) const
  {
    for (const std::vector<NearPair> &round : rounds)
      {
        PerBody<Vector3> shifts(spheres.partition);
        for (const NearPair &pair : round)
          shifter(pair, shifts);
        shifts.add_to_owners();
        shifts.update_ghosts();
        for (unsigned int b = 0; b < shifts.values.size(); ++b)
          spheres.values[b].center += shifts.values[b];
      }
  }
} // namespace OldroydSpheres::internal
