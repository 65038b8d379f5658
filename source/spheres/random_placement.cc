#include <oldroyd_spheres/spheres/neighbor_search.h>
#include <oldroyd_spheres/spheres/random_placement.h>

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

    /** How far a sphere may stray between two neighbor searches, in radii. */
    constexpr double leash = 0.4;

    constexpr int sweeps_per_search = 10;

    class Packing
    {
    public:
      Packing(std::vector<Placed> &spheres,
              const std::size_t    first,
              const Vector3       &box,
              const double         roughness,
              const std::uint64_t  seed)
        : spheres(spheres)
        , first(first)
        , box(box)
        , roughness(roughness)
        , engine(seed)
        , neighbors(spheres.size())
      {
      }

      /** Throw all spheres in, unless one does not fit between the walls. */
      bool
      scatter()
      {
        for (std::size_t i = first; i < spheres.size(); ++i)
          {
            if (highest(spheres[i]) < 0)
              return false;
            throw_in(spheres[i]);
          }
        return true;
      }

      /** Push the spheres apart until none is too close, or give up. */
      bool
      separate()
      {
        for (int round = 1; round <= 300; ++round)
          {
            find_neighbors();
            std::vector<std::size_t> crowded;
            for (std::size_t i = first; i < spheres.size(); ++i)
              if (!is_clear(i, spheres[i].center))
                crowded.push_back(i);
            if (crowded.empty())
              return true;

            // Now and then, free a sphere that is wedged in for good.
            if (round % 10 == 0)
              throw_in(spheres[crowded[engine() % crowded.size()]]);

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
        for (int round = 0; round < 10; ++round)
          {
            find_neighbors();
            const std::vector<Placed> start = spheres;
            for (int sweep = 0; sweep < sweeps_per_search; ++sweep)
              for (std::size_t i = first; i < spheres.size(); ++i)
                {
                  const double  a     = spheres[i].radius;
                  const Vector3 trial = spheres[i].center + 0.15 * a * draw();
                  if ((trial - start[i].center).norm() < leash * a &&
                      std::abs(trial[2]) <= highest(spheres[i]) &&
                      is_clear(i, trial))
                    spheres[i].center = trial;
                }
          }
      }

    private:
      /** Uniform in [-1, 1)^3. Standard distributions are not portable. */
      Vector3
      draw()
      {
        Vector3 result;
        for (unsigned int d = 0; d < 3; ++d)
          result[d] = static_cast<double>(engine() >> 11U) * 0x1p-52 - 1;
        return result;
      }

      double
      highest(const Placed &sphere) const
      {
        return box[2] / 2 - std::max((1 + clearance) * sphere.radius,
                                     sphere.radius + roughness);
      }

      double
      least_distance(const Placed &a, const Placed &b) const
      {
        return a.radius + b.radius +
               std::max(clearance * std::min(a.radius, b.radius), roughness);
      }

      void
      throw_in(Placed &sphere)
      {
        const Vector3 u = draw();
        sphere.center   = Vector3(
          {u[0] * box[0] / 2, u[1] * box[1] / 2, u[2] * highest(sphere)});
      }

      void
      find_neighbors()
      {
        std::vector<Placed> ranges = spheres;
        for (std::size_t i = first; i < spheres.size(); ++i)
          ranges[i].radius =
            (1 + clearance + leash) * spheres[i].radius + roughness;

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
        return std::all_of(
          neighbors[i].begin(), neighbors[i].end(), [&](const std::size_t j) {
            return periodic_separation(spheres[j].center, center, box).norm() >=
                   least_distance(spheres[i], spheres[j]);
          });
      }

      void
      push_away(const std::size_t i)
      {
        Placed &sphere = spheres[i];
        for (const std::size_t j : neighbors[i])
          {
            const Vector3 away =
              periodic_separation(spheres[j].center, sphere.center, box);
            const double distance = away.norm();
            const double overlap =
              least_distance(sphere, spheres[j]) - distance;
            if (overlap <= 0 || distance == 0)
              continue;

            // Without the extra bit, overlaps would shrink but never vanish.
            const Vector3 push =
              (overlap + clearance * sphere.radius) / distance * away;
            if (j < first)
              sphere.center += push;
            else
              {
                const double share =
                  spheres[j].radius / (sphere.radius + spheres[j].radius);
                sphere.center += share * push;
                spheres[j].center -= (1 - share) * push;
                keep_between_walls(spheres[j]);
              }
            keep_between_walls(sphere);
          }
      }

      void
      keep_between_walls(Placed &sphere) const
      {
        sphere.center[2] =
          std::clamp(sphere.center[2], -highest(sphere), highest(sphere));
      }

      std::vector<Placed>                  &spheres;
      const std::size_t                     first;
      const Vector3                         box;
      const double                          roughness;
      std::mt19937_64                       engine;
      std::vector<std::vector<std::size_t>> neighbors;
    };
  } // namespace

  bool
  place_at_random(std::vector<Placed> &spheres,
                  const std::size_t    first,
                  const Vector3       &box,
                  const double         roughness,
                  const std::uint64_t  seed)
  {
    Packing packing(spheres, first, box, roughness, seed);
    if (!packing.scatter() || !packing.separate())
      return false;
    packing.shake();

    for (std::size_t i = first; i < spheres.size(); ++i)
      spheres[i].center = periodic_separation({}, spheres[i].center, box);
    return true;
  }
} // namespace OldroydSpheres::internal
