#pragma once

#include <oldroyd_spheres/spheres/near_pairs.h>

namespace OldroydSpheres::internal
{
  /**
   * Shifts all ranks' pairs as if one after the other, in their sorted order.
   * So the result does not depend on the number of ranks.
   *
   * The pairs go in rounds. A pair's turn comes once the earlier pairs of both
   * its bodies have had theirs, so that no body is shifted twice in a round.
   */
  class PairSweep
  {
  public:
    using Shifter = std::function<void(const NearPair &, PerBody<Vector3> &)>;

    PairSweep(const Bodies &spheres, std::vector<NearPair> pairs);

    /** Let @p shifter add to the shifts of each pair's bodies. */
    void
    operator()(Bodies &spheres, const Shifter &shifter) const;

  private:
    std::vector<std::vector<NearPair>> rounds;
  };
} // namespace OldroydSpheres::internal
