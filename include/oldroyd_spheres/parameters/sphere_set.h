#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>
#include <oldroyd_spheres/parameters/sphere_table.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The Spheres subsection. An empty optional stands for `auto`. */
  struct SphereSet
  {
    /** Of the listed spheres. An origin is like "spheres.csv:7". */
    std::vector<Vector3>     centers;
    std::vector<std::string> origins;

    std::vector<double>  radii; ///< complete() turns them into semi-axes.
    std::vector<Vector3> semi_axes;
    std::vector<std::optional<Quaternion>> orientations; ///< Empty is random.
    std::vector<std::optional<double>>     densities;
    std::vector<Motion>                    motions;
    std::vector<std::optional<Vector3>>    velocities;
    std::vector<std::optional<Vector3>>    spins;

    std::string   file;
    double        random_fraction = 0;
    std::uint64_t seed            = 0;

    /**
     * Add the spheres of the @p table. Then give each list a value for each
     * listed sphere, followed by those that the random spheres take in turn.
     * Returns whether the centers and shapes are known.
     */
    bool
    complete(const SphereTable &table, Settings &prm);

    /** A sphere's value in a completed @p list. */
    template <typename Value>
    const Value &
    pick(const std::vector<Value> &list, const std::size_t sphere) const
    {
      const std::size_t n = centers.size();
      return list[sphere < n ? sphere : n + (sphere - n) % (list.size() - n)];
    }

    /** The values of all keys, with lists that describe all the @p spheres. */
    std::map<std::string, std::string>
    spell_out(const std::vector<Parameters::Sphere> &spheres,
              const Settings                        &prm) const;
  };

  /** The path of the key that gives the sizes: Radii, or Semi-axes. */
  std::string
  key_of_sizes(const Settings &prm);
} // namespace OldroydSpheres::internal
