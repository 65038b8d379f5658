#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/spheres/motion.h>
#include <oldroyd_spheres/spheres/pair_sweep.h>


#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The part of a pair's normal along which one of its bodies can be
     * shifted. */
    Vector3
    freedom_of(const int body, const NearPair &pair, const Bodies &spheres)
    {
      // At a more glancing angle, it would take a long shift to open the gap.
      constexpr double least_cosine = 0.1;

      const Vector3 part =
        body < 0 ? Vector3() : free_part(pair.normal, spheres[body].motion);
      return part.norm() < least_cosine ? Vector3() : part;
    }

    bool
    can_part(const NearPair &pair, const Bodies &spheres)
    {
      return freedom_of(pair.first, pair, spheres) +
               freedom_of(pair.second, pair, spheres) !=
             Vector3();
    }
  } // namespace


  void
  SphereMover::move(Bodies                 &spheres,
                    const PerBody<Vector6> &displacements,
                    const WantedGaps       &wanted_gaps,
                    unsigned int            n_sub_steps) const
  {
    if (spheres.partition->n_bodies == 0)
      return;

    double farthest = 0;
    for (const int s : spheres.owned())
      {
        const double distance = linear_part(displacements[s]).norm();
        farthest              = std::isnan(distance) ? enclosure.box.norm() :
                                                       std::max(farthest, distance);
        spheres[s].turn(angular_part(displacements[s]));
      }
    farthest = over_ranks(MPI_MAX, farthest, spheres.communicator());
    if (farthest >= enclosure.box.norm())
      throw StepError("A sphere would cross the whole box in one step. "
                      "Lower Time/Step, and check the loads.");

    // No sphere may jump through another.
    n_sub_steps = std::max(
      n_sub_steps, 1 + unsigned(3 * farthest / smallest_radius(spheres)));

    // Parting one pair may push a sphere on toward a third.
    const double near = 4 * (minimal_gap + farthest / n_sub_steps);

    double reach = near + 4 * farthest * (n_sub_steps - 1) / n_sub_steps;
    for (const std::vector<NearPair> &list : wanted_gaps)
      for (const NearPair &pair : list)
        reach = std::max(reach, current_gap(spheres, pair));
    spheres = with_ghosts(spheres, enclosure.box, reach);

    for (unsigned int n = 1; n <= n_sub_steps; ++n)
      {
        const std::vector<NearPair> pairs =
          find_near_pairs(spheres, enclosure, near);
        for (const int s : spheres.owned())
          spheres[s].center += linear_part(displacements[s]) / n_sub_steps;
        spheres.update_ghosts();
        if (n == n_sub_steps)
          approach_gaps(spheres, wanted_gaps);
        keep_minimal_gap(spheres, pairs);
      }
  }


  double
  SphereMover::current_gap(const Bodies &spheres, const NearPair &pair) const
  {
    return pair.measure(spheres, enclosure).width;
  }


  void
  SphereMover::set_gap(const Bodies     &spheres,
                       const NearPair   &pair,
                       const double      gap,
                       PerBody<Vector3> &shifts) const
  {
    // The motion across the normal stands. Solve |d + shift n| = distance, for
    // spheres that have the same closest points.
    const Gap     now = pair.measure(spheres, enclosure);
    const Vector3 d = (pair.contact_distance(spheres) + now.width) * now.normal;
    const double  distance      = pair.contact_distance(spheres) + gap;
    const double  along         = d * pair.normal;
    const double  across_square = d * d - along * along;
    const double  shift =
      std::sqrt(std::max(0., distance * distance - across_square)) - along;

    if (!can_part(pair, spheres))
      return;

    const Vector3 first  = freedom_of(pair.first, pair, spheres),
                  second = freedom_of(pair.second, pair, spheres);
    const double share   = shift / ((first + second) * pair.normal);
    if (!pair.has_wall())
      shifts[pair.first] -= share * first;
    shifts[pair.second] += share * second;
  }


  void
  SphereMover::keep_minimal_gap(Bodies                      &spheres,
                                const std::vector<NearPair> &pairs) const
  {
    const auto is_too_close = [&](const NearPair &pair) {
      return can_part(pair, spheres) &&
             current_gap(spheres, pair) < minimal_gap;
    };
    const auto all_hold = [&] {
      return !on_any_rank(std::any_of(pairs.begin(), pairs.end(), is_too_close),
                          spheres.communicator());
    };

    // Held bodies can only be turned into each other, which no shift can undo.
    const auto is_forced = [&](const NearPair &pair) {
      return !can_part(pair, spheres) &&
             current_gap(spheres, pair) <
               -1e-9 * pair.contact_distance(spheres);
    };
    if (on_any_rank(std::any_of(pairs.begin(), pairs.end(), is_forced),
                    spheres.communicator()))
      throw StepError(
        "An ellipsoid with a held center has turned into a wall or a held "
        "body. Give it room, or set Spheres/Roughness.");

    if (all_hold())
      return;

    // By then the hair below is a thousandth of a body, so the crowd is jammed.
    constexpr unsigned int most_sweeps = 10000;

    const PairSweep sweep(spheres, pairs);
    for (unsigned int n = 0; n < most_sweeps; ++n)
      {
        // With a hair to spare, a cluster settles in finitely many sweeps.
        sweep(spheres, [&](const NearPair &pair, PerBody<Vector3> &shifts) {
          const double hair = 1e-11 * pair.contact_distance(spheres);
          if (is_too_close(pair))
            set_gap(spheres, pair, minimal_gap + (1 + n * n) * hair, shifts);
        });
        if (all_hold())
          return;
      }
    throw StepError("The spheres are jammed and cannot keep the minimal gap. "
                    "Lower Method/Minimal gap and Spheres/Roughness, or use "
                    "fewer spheres. An ellipsoid needs room to turn.");
  }


  void
  SphereMover::approach_gaps(Bodies           &spheres,
                             const WantedGaps &wanted_gaps) const
  {
    // The sweeps end when one moves no body by this share of the narrowest gap.
    // A lone pair needs one. A cluster may ask for more than it can have.
    constexpr double       tolerance   = 1e-4;
    constexpr unsigned int most_sweeps = 200;

    std::vector<PairSweep> sweeps;
    double                 narrowest = std::numeric_limits<double>::infinity();
    for (const std::vector<NearPair> &list : wanted_gaps)
      {
        sweeps.emplace_back(spheres, list);
        for (const NearPair &pair : list)
          narrowest = std::min(narrowest, pair.gap);
      }
    narrowest = over_ranks(MPI_MIN, narrowest, spheres.communicator());

    for (unsigned int n = 0; n < most_sweeps; ++n)
      {
        const std::vector<Ball> before = owned_balls(spheres);
        for (const PairSweep &sweep : sweeps)
          sweep(spheres, [&](const NearPair &pair, PerBody<Vector3> &shifts) {
            set_gap(spheres, pair, pair.gap, shifts);
          });

        double farthest = 0;
        for (unsigned int b = 0; b < before.size(); ++b)
          farthest = std::max(
            farthest, (spheres.values[b].center - before[b].center).norm());
        if (!on_any_rank(farthest > tolerance * narrowest,
                         spheres.communicator()))
          return;
      }
  }
} // namespace OldroydSpheres::internal
