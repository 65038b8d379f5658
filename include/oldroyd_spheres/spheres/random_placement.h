#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/spheres/enclosure.h>

#include <cstdint>
#include <random>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Choose the centers of the @p spheres from @p first on, 0.02 radii clear of
   * the walls, of each other and of the spheres before them, which stay.
   * A greater @p roughness takes the place of that clearance. Returns false if
   * they jam. Ellipsoids keep their orientations.
   *
   * Adding spheres one by one jams near 35% between close walls. So all are
   * thrown in at once and pushed apart. That leaves many pairs almost touching,
   * which Monte Carlo moves of hard spheres then loosen.
   */
  bool
  place_at_random(std::vector<Parameters::Sphere> &spheres,
                  std::size_t                      first,
                  const Enclosure                 &enclosure,
                  double                           roughness,
                  std::uint64_t                    seed);

  /** Draw an orientation, among those that fit between walls so far apart. */
  void
  turn_at_random(Parameters::Sphere &sphere,
                 double              height,
                 std::mt19937_64    &engine);
} // namespace OldroydSpheres::internal
