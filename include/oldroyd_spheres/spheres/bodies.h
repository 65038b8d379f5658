#pragma once

#include <oldroyd_spheres/base/region.h>
#include <oldroyd_spheres/spheres/body.h>
#include <oldroyd_spheres/spheres/per_body.h>

#include <algorithm>

// How the bodies are spread over the ranks. All of this is collective, and asks
// of a body only its center and a radius that encloses it.

namespace OldroydSpheres::internal
{
  using Bodies = PerBody<Body>;

  /** Which rank owns the bodies with a center. */
  struct Ownership
  {
    std::function<int(const Vector3 &center)> rank_at;
    MPI_Comm                                  communicator;
  };

  /** This rank's part of a list of @p all, without ghosts. */
  Bodies
  own_part_of(const std::vector<Body> &all, const Ownership &ownership);

  /** Those that enclose this rank's own bodies. Not collective. */
  std::vector<Ball>
  owned_balls(const Bodies &spheres);

  /** The bodies themselves. */
  std::vector<Solid>
  owned_solids(const Bodies &spheres);

  /** Or semi-axis, of all ranks' bodies. Infinite if there are none. */
  double
  smallest_radius(const Bodies &spheres);

  /**
   * With a ghost of each body that has a gap below @p reach to an owned one.
   */
  Bodies
  with_ghosts(Bodies spheres, const Vector3 &box, double reach);

  /**
   * Of the @p values that the ranks give for some bodies, the one for the body
   * with the lowest number. It does not depend on who owns what.
   */
  std::optional<std::pair<int, double>>
  first_of_all(const std::map<int, double> &values, MPI_Comm communicator);

  /** Passes bodies that have moved, and what they have, to their new owners. */
  class Repartition
  {
  public:
    Repartition(const Bodies &spheres, const Ownership &ownership);

    /** Whether any body on any rank changes its owner. */
    bool
    is_needed() const
    {
      return partition != nullptr;
    }

    /** The result has no ghosts. */
    template <typename Value>
    void
    pass(PerBody<Value> &old) const
    {
      PerBody<Value>           result(partition);
      const std::vector<Value> arrivals = route.send(old.values);
      for (unsigned int n = 0; n < arrivals.size(); ++n)
        result[arriving[n]] = arrivals[n];
      for (const int number : old.owned())
        if (partition->owns(number))
          result[number] = old[number];
      old = std::move(result);
    }

    /** For a sorted list of pairs, each of which stays with its second body. */
    template <typename Pair>
    void
    pass(std::vector<Pair> &pairs) const
    {
      Route::Deliveries deliveries;
      std::vector<Pair> result;
      for (unsigned int n = 0; n < pairs.size(); ++n)
        if (partition->owns(pairs[n].second))
          result.push_back(pairs[n]);
        else
          deliveries[new_owners.at(pairs[n].second)].push_back(n);

      for (const Pair &pair :
           Route(deliveries, partition->communicator).send(pairs))
        result.push_back(pair);
      std::sort(result.begin(), result.end());
      pairs = std::move(result);
    }

  private:
    std::map<int, int> new_owners; ///< Of the bodies that leave.
    Route              route;
    std::vector<int>   arriving;
    std::shared_ptr<const BodyPartition> partition;
  };
} // namespace OldroydSpheres::internal
