#pragma once

#include <oldroyd_spheres/spheres/near_pairs.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{


  /** Solves dG/dt = V and turns the spheres, keeping the minimal gap. */
  class SphereMover
  {
  public:
    /** Sorted lists of pairs, each with the gap that it should have. */
    using WantedGaps = std::vector<std::vector<NearPair>>;

    SphereMover(Enclosure enclosure, const double minimal_gap)
      : enclosure(std::move(enclosure))
      , minimal_gap(minimal_gap)
    {
    }

    /**
     * Move each sphere by its (displacement, rotation vector), in at least
     * @p n_sub_steps equal parts. After each part, bodies that came too close
     * are parted along the line that joined their centers before it.
     *
     * The @p wanted_gaps are then approached, and the last list has the last
     * word. The spheres keep their owners, but get other ghosts.
     */
    void
    move(Bodies                 &spheres,
         const PerBody<Vector6> &displacements,
         const WantedGaps       &wanted_gaps,
         unsigned int            n_sub_steps) const;

  private:
    /** Add the shifts along its normal that give a pair the @p gap. */
    void
    set_gap(const Bodies     &spheres,
            const NearPair   &pair,
            double            gap,
            PerBody<Vector3> &shifts) const;

    double
    current_gap(const Bodies &spheres, const NearPair &pair) const;

    void
    keep_minimal_gap(Bodies &spheres, const std::vector<NearPair> &pairs) const;

    void
    approach_gaps(Bodies &spheres, const WantedGaps &wanted_gaps) const;

    Enclosure enclosure;
    double    minimal_gap;
  };
} // namespace OldroydSpheres::internal
