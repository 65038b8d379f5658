#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/spheres/neighbor_search.h>
#include <oldroyd_spheres/spheres/random_orientations.h>
#include <oldroyd_spheres/spheres/random_placement.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Placed = Parameters::Sphere;

    constexpr double round_off_in_radii = 1e-9;

    /** How far a sphere may stray between two neighbor searches, in radii. */
    constexpr double leash = 0.4;

    // A round is one search for neighbors, and so many sweeps over them. These
    // numbers decide where a seed puts the spheres, so they must not change.
    constexpr int sweeps_per_search = 10;
    constexpr int most_rounds = 300, rounds_per_throw = 10, shaking_rounds = 10;

    /** In radii. Even in a crowd, many such moves leave a sphere clear. */
    constexpr double trial_move = 0.15;

    /** A body that fits at none of so many places is too large for the channel.
     */
    constexpr int most_throws = 10000, throws_per_turn = 10;

    /**
     * Tells when pushing has stopped making headway. A few bodies that are
     * wedged may still be freed by a new throw, and so do not count as a jam.
     */
    class JamDetector
    {
    public:
      /** Takes the sum of all overlaps in each round, in radii. */
      bool
      is_jammed(const double overlap)
      {
        // Packings that succeed stall at no more than half of this overlap.
        constexpr double      hopeless = 60, headway = 0.7;
        constexpr std::size_t least_rounds = 20;

        least.push_back(least.empty() ? overlap :
                                        std::min(overlap, least.back()));
        return least.size() >= least_rounds && least.back() > hopeless &&
               least.back() > headway * least[least.size() / 2 - 1];
      }

    private:
      std::vector<double> least; ///< Up to each round.
    };

    class Packing
    {
    public:
      Packing(std::vector<Placed> &spheres,
              const std::size_t    first,
              std::vector<bool>    may_turn,
              const Enclosure     &enclosure,
              const double         roughness,
              const std::uint64_t  seed)
        : spheres(spheres)
        , first(first)
        , may_turn(std::move(may_turn))
        , enclosure(enclosure)
        , box(enclosure.box)
        , roughness(roughness)
        , engine(seed)
        , neighbors(spheres.size())
      {
        for (const Placed &sphere : spheres)
          shapes.push_back(shape_of(sphere));
      }

      /** Throw all spheres in, unless one does not fit between the walls. */
      bool
      scatter()
      {
        for (std::size_t i = first; i < spheres.size(); ++i)
          if (highest(i) < 0 || !throw_in(i))
            return false;
        return true;
      }

      /** Push the spheres apart until none is too close, or give up. */
      bool
      separate()
      {
        JamDetector detector;
        for (int round = 1; round <= most_rounds; ++round)
          {
            find_neighbors();
            std::vector<std::size_t> crowded;
            for (std::size_t i = first; i < spheres.size(); ++i)
              if (!is_clear(i, spheres[i].center))
                crowded.push_back(i);
            if (crowded.empty())
              return true;

            // Now and then, free a sphere that is wedged in for good.
            if (round % rounds_per_throw == 0)
              throw_in(crowded[engine() % crowded.size()]);

            double overlap = 0;
            for (int sweep = 0; sweep < sweeps_per_search; ++sweep)
              for (std::size_t i = first; i < spheres.size(); ++i)
                overlap += push_away(i);
            if (detector.is_jammed(overlap / sweeps_per_search))
              break;
          }
        return false;
      }

      /** Try random moves, and keep those that leave the sphere clear. */
      void
      shake()
      {
        for (int round = 0; round < shaking_rounds; ++round)
          {
            find_neighbors();
            const std::vector<Placed> start = spheres;
            for (int sweep = 0; sweep < sweeps_per_search; ++sweep)
              for (std::size_t i = first; i < spheres.size(); ++i)
                {
                  const double  a = shapes[i].least_radius();
                  const Vector3 trial =
                    spheres[i].center + trial_move * a * draw();
                  if ((trial - start[i].center).norm() < leash * a &&
                      std::abs(trial[2]) <= highest(i) && is_clear(i, trial))
                    spheres[i].center = trial;
                }
          }
      }

    private:
      struct Neighbor
      {
        unsigned int body;

        /** Of the last gap. It is likely to part the two again. */
        dealii::Tensor<1, 3, float> normal = {};
      };

      Vector3
      draw()
      {
        Vector3 result;
        for (unsigned int d = 0; d < 3; ++d)
          result[d] = uniform(engine);
        return result;
      }

      double
      highest(const std::size_t i) const
      {
        return room_for(shapes[i], box[2], roughness);
      }

      /** Whether planes show all images of two bodies to be so far apart. */
      bool
      are_parted(const Ellipsoid &a,
                 const Ellipsoid &b,
                 const Vector3   &separation,
                 const Vector3   &likely_normal,
                 const double     least) const
      {
        // The margin covers the round-off of a normal in single precision.
        const double size  = a.largest_radius() + b.largest_radius();
        const auto   parts = [&](const Vector3 &image, const Vector3 &n) {
          return (image - a.reach(n) - b.reach(n)) * n > least + 1e-5 * size;
        };
        for (const Vector3 &image : near_images(separation, box))
          {
            if (image.norm_square() > (size + least) * (size + least) ||
                parts(image, likely_normal))
              continue;
            const Vector3 guess =
              invert((a.squared() + b.squared()) / size / size) * image;
            if (!parts(image, guess / guess.norm()))
              return false;
          }
        return true;
      }

      /**
       * From a neighbor to sphere i at this @p center, less the clearance. It
       * may be given as zero if it is positive.
       */
      Gap
      spare_gap(Neighbor         &neighbor,
                const std::size_t i,
                const Vector3    &center) const
      {
        const std::size_t j = neighbor.body;
        const double      least =
          std::max(random_clearance * std::min(shapes[i].least_radius(),
                                               shapes[j].least_radius()),
                   roughness);
        const Vector3 separation =
          periodic_separation(spheres[j].center, center, box);

        // The gap between ellipsoids takes long to find.
        if (spheres[i].semi_axes && are_parted(shapes[j],
                                               shapes[i],
                                               separation,
                                               Vector3(neighbor.normal),
                                               least))
          return {{}, 0};
        const Gap gap =
          narrowest_gap(shapes[j], shapes[i], separation, box, least);
        neighbor.normal = gap.normal;
        return {gap.normal, gap.width - least};
      }

      /** The same from the nearest immersed wall. */
      Gap
      spare_gap(const std::size_t i, const Vector3 &center) const
      {
        const Solid               body = {center, shapes[i]};
        const FixedSurface *const wall = enclosure.nearest_immersed_wall(body);
        if (wall == nullptr)
          return {{}, 0};
        const Gap gap = wall->gap_to(body);
        return {
          gap.normal,
          gap.width -
            std::max(random_clearance * shapes[i].least_radius(), roughness)};
      }

      bool
      fits_channel(const std::size_t i, const Vector3 &center) const
      {
        return enclosure.channel.clearance(center) > 0 &&
               spare_gap(i, center).width >= 0;
      }

      /** Returns whether it has found a place between the walls. */
      bool
      throw_in(const std::size_t i)
      {
        const Vector3 &size = enclosure.channel.size;
        for (int attempt = 0; attempt < most_throws; ++attempt)
          {
            // A duct may be too narrow for the orientation that it has.
            if (may_turn[i] && attempt > 0 && attempt % throws_per_turn == 0)
              {
                turn_at_random(spheres[i], box[2] - 2 * roughness, engine);
                shapes[i] = shape_of(spheres[i]);
              }
            const Vector3 u   = draw();
            spheres[i].center = Vector3(
              {u[0] * size[0] / 2, u[1] * size[1] / 2, u[2] * highest(i)});
            if (fits_channel(i, spheres[i].center))
              return true;
          }
        return false;
      }

      void
      find_neighbors()
      {
        std::vector<Placed> ranges = spheres;
        for (std::size_t i = first; i < spheres.size(); ++i)
          ranges[i].radius +=
            (random_clearance + leash) * shapes[i].least_radius() + roughness;

        const NeighborSearch search(ranges, box);
        for (std::size_t i = first; i < spheres.size(); ++i)
          {
            StopRequest::throw_if_signaled();
            auto &list = neighbors[i];
            list.clear();
            for (const auto &[j, image] :
                 search.near(ranges[i].center, ranges[i].radius))
              if (j != i && (list.empty() || j != list.back().body))
                list.push_back({unsigned(j)});
          }
      }

      bool
      is_clear(const std::size_t i, const Vector3 &center)
      {
        StopRequest::throw_if_signaled();
        return fits_channel(i, center) &&
               std::all_of(neighbors[i].begin(),
                           neighbors[i].end(),
                           [&](Neighbor &neighbor) {
                             return spare_gap(neighbor, i, center).width >= 0;
                           });
      }

      /**
       * Turn a body as a push at its surface would, so that the gap there opens
       * by up to @p distance. Returns the share of it that is left to a shift.
       */
      double
      yield(const std::size_t i, const Vector3 &normal, const double distance)
      {
        if (!may_turn[i])
          return 1;

        // The inertia over the mass, as a mean over the axes, resists the turn.
        const double  inertia = 2. / 15 * shapes[i].semi_axes.norm_square();
        const Vector3 lever =
          cross_product_3d(shapes[i].reach(-normal), normal);
        const double  share = inertia / (inertia + lever.norm_square());
        const Vector3 angle = share * distance / inertia * lever;

        const Quaternion q = turned(spheres[i].initial_orientation, angle);
        const Ellipsoid  shape(shapes[i].semi_axes, q);
        if (room_for(shape, box[2], roughness) < 0)
          return 1;
        spheres[i].initial_orientation = q;
        shapes[i]                      = shape;
        return share;
      }

      /** Returns the overlaps that it has met, in radii. */
      double
      push_away(const std::size_t i)
      {
        StopRequest::throw_if_signaled();
        Placed &sphere  = spheres[i];
        double  overlap = 0;
        keep_between_walls(i);
        for (Neighbor &neighbor : neighbors[i])
          {
            const auto [away, spare] = spare_gap(neighbor, i, sphere.center);
            if (spare >= 0)
              continue;
            overlap -= spare / shapes[i].least_radius();

            // Without the extra bit, overlaps would shrink but never vanish.
            const double distance =
              random_clearance * shapes[i].least_radius() - spare;
            const Vector3 push = distance * away;
            if (const std::size_t j = neighbor.body; j < first)
              sphere.center += yield(i, away, distance) * push;
            else
              {
                const double share =
                  spheres[j].radius / (sphere.radius + spheres[j].radius);
                sphere.center +=
                  yield(i, away, share * distance) * share * push;
                spheres[j].center -=
                  yield(j, -away, (1 - share) * distance) * (1 - share) * push;
                keep_between_walls(j);
              }
            keep_between_walls(i);
          }
        return overlap;
      }

      void
      keep_between_walls(const std::size_t i)
      {
        Vector3 &center = spheres[i].center;
        if (may_turn[i])
          {
            if (const double excess = std::abs(center[2]) - highest(i);
                excess > 0)
              yield(i, Vector3({0, 0, center[2] > 0 ? -1. : 1.}), excess);
            if (const auto [away, spare] = spare_gap(i, center); spare < 0)
              yield(i, away, -spare);
          }

        if (enclosure.channel.clearance(center) <= 0)
          throw_in(i);
        else if (const auto [away, spare] = spare_gap(i, center); spare < 0)
          center +=
            (round_off_in_radii * shapes[i].least_radius() - spare) * away;
        center[2] = std::clamp(center[2], -highest(i), highest(i));
      }

      std::vector<Placed>               &spheres;
      const std::size_t                  first;
      const std::vector<bool>            may_turn;
      const Enclosure                   &enclosure;
      const Vector3                      box;
      const double                       roughness;
      std::mt19937_64                    engine;
      std::vector<std::vector<Neighbor>> neighbors;
      std::vector<Ellipsoid>             shapes;
    };
  } // namespace

  bool
  place_at_random(std::vector<Placed>     &spheres,
                  const std::size_t        first,
                  const std::vector<bool> &may_turn,
                  const Enclosure         &enclosure,
                  const double             roughness,
                  const std::uint64_t      seed)
  {
    const auto pack = [&](std::vector<bool> turning) {
      Packing packing(
        spheres, first, std::move(turning), enclosure, roughness, seed);
      if (!packing.scatter() || !packing.separate())
        return false;
      packing.shake();
      return true;
    };
    const bool any_may_turn =
      std::find(may_turn.begin() + first, may_turn.end(), true) !=
      may_turn.end();
    if (!pack(std::vector(spheres.size(), false)) &&
        !(any_may_turn && pack(may_turn)))
      return false;

    for (std::size_t i = first; i < spheres.size(); ++i)
      spheres[i].center =
        periodic_separation({}, spheres[i].center, enclosure.box);
    return true;
  }
} // namespace OldroydSpheres::internal
