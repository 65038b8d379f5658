#include <oldroyd_spheres/spheres/neighbor_search.h>
#include <oldroyd_spheres/spheres/random_placement.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Placed = Parameters::Sphere;

    /** In radii, of the smaller sphere of a pair. */
    constexpr double clearance = 0.02;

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
    constexpr int most_throws = 10000;

    /** A body that fits in none of so many orientations is too long. */
    constexpr int most_orientations = 10000;

    /** In [-1, 1). Standard distributions are not portable. */
    double
    uniform(std::mt19937_64 &engine)
    {
      return static_cast<double>(engine() >> 11U) * 0x1p-52 - 1;
    }

    /** How far from the mid-plane a center may lie. */
    double
    room_for(const Ellipsoid &shape,
             const double     height,
             const double     roughness)
    {
      return height / 2 - shape.reach(Vector3({0, 0, 1}))[2] -
             std::max(clearance * shape.least_radius(), roughness);
    }

    class Packing
    {
    public:
      Packing(std::vector<Placed> &spheres,
              const std::size_t    first,
              const Enclosure     &enclosure,
              const double         roughness,
              const std::uint64_t  seed)
        : spheres(spheres)
        , first(first)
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

            for (int sweep = 0; sweep < sweeps_per_search; ++sweep)
              for (std::size_t i = first; i < spheres.size(); ++i)
                push_away(i);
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

      /** From sphere j to sphere i at this @p center, less the clearance. */
      Gap
      spare_gap(const std::size_t j,
                const std::size_t i,
                const Vector3    &center) const
      {
        const double least =
          std::max(clearance * std::min(shapes[i].least_radius(),
                                        shapes[j].least_radius()),
                   roughness);
        const Gap gap =
          narrowest_gap(shapes[j],
                        shapes[i],
                        periodic_separation(spheres[j].center, center, box),
                        box,
                        least);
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
        return {gap.normal,
                gap.width -
                  std::max(clearance * shapes[i].least_radius(), roughness)};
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
            (clearance + leash) * shapes[i].least_radius() + roughness;

        const NeighborSearch search(ranges, box);
        for (std::size_t i = first; i < spheres.size(); ++i)
          {
            auto &list = neighbors[i];
            list.clear();
            for (const auto &[j, image] :
                 search.near(ranges[i].center, ranges[i].radius))
              if (j != i && (list.empty() || j != list.back()))
                list.push_back(j);
          }
      }

      bool
      is_clear(const std::size_t i, const Vector3 &center) const
      {
        return fits_channel(i, center) &&
               std::all_of(neighbors[i].begin(),
                           neighbors[i].end(),
                           [&](const std::size_t j) {
                             return spare_gap(j, i, center).width >= 0;
                           });
      }

      void
      push_away(const std::size_t i)
      {
        Placed &sphere = spheres[i];
        keep_between_walls(i);
        for (const std::size_t j : neighbors[i])
          {
            const auto [away, spare] = spare_gap(j, i, sphere.center);
            if (spare >= 0)
              continue;

            // Without the extra bit, overlaps would shrink but never vanish.
            const Vector3 push =
              (clearance * shapes[i].least_radius() - spare) * away;
            if (j < first)
              sphere.center += push;
            else
              {
                const double share =
                  spheres[j].radius / (sphere.radius + spheres[j].radius);
                sphere.center += share * push;
                spheres[j].center -= (1 - share) * push;
                keep_between_walls(j);
              }
            keep_between_walls(i);
          }
      }

      void
      keep_between_walls(const std::size_t i)
      {
        Vector3 &center = spheres[i].center;
        if (enclosure.channel.clearance(center) <= 0)
          throw_in(i);
        else if (const auto [away, spare] = spare_gap(i, center); spare < 0)
          center +=
            (round_off_in_radii * shapes[i].least_radius() - spare) * away;
        center[2] = std::clamp(center[2], -highest(i), highest(i));
      }

      std::vector<Placed>                  &spheres;
      const std::size_t                     first;
      const Enclosure                      &enclosure;
      const Vector3                         box;
      const double                          roughness;
      std::mt19937_64                       engine;
      std::vector<std::vector<std::size_t>> neighbors;
      std::vector<Ellipsoid>                shapes;
    };
  } // namespace

  bool
  place_at_random(std::vector<Placed> &spheres,
                  const std::size_t    first,
                  const Enclosure     &enclosure,
                  const double         roughness,
                  const std::uint64_t  seed)
  {
    Packing packing(spheres, first, enclosure, roughness, seed);
    if (!packing.scatter() || !packing.separate())
      return false;
    packing.shake();

    for (std::size_t i = first; i < spheres.size(); ++i)
      spheres[i].center =
        periodic_separation({}, spheres[i].center, enclosure.box);
    return true;
  }


  void
  turn_at_random(Parameters::Sphere &sphere,
                 const double        height,
                 std::mt19937_64    &engine)
  {
    for (int attempt = 0; attempt < most_orientations; ++attempt)
      {
        // Shoemake's uniform quaternion.
        const double share  = (1 + uniform(engine)) / 2;
        const double first  = pi * uniform(engine),
                     second = pi * uniform(engine);
        const double a = std::sqrt(share), b = std::sqrt(1 - share);
        sphere.initial_orientation = {a * std::cos(first),
                                      a * std::sin(first),
                                      b * std::cos(second),
                                      b * std::sin(second)};
        if (room_for(shape_of(sphere), height, 0) > 0)
          return;
      }
  }
} // namespace OldroydSpheres::internal
