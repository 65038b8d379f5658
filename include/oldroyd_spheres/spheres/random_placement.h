#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/spheres/enclosure.h>

#include <cstdint>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Choose the centers of the @p spheres from @p first on, 0.02 radii clear of
   * the walls, of each other and of the spheres before them, which stay.
   * A greater @p roughness takes the place of that clearance. Returns false if
   * they jam.
   *
   * Adding spheres one by one jams near 35% between close walls. So all are
   * thrown in at once and pushed apart. That leaves many pairs almost touching,
   * which Monte Carlo moves of hard spheres then loosen.
   *
   * Ellipsoids keep their orientations if they can. If they jam, a second try
   * lets the pushes turn those that @p may_turn.
   */
  bool
  place_at_random(std::vector<Parameters::Sphere> &spheres,
                  std::size_t                      first,
                  const std::vector<bool>         &may_turn,
                  const Enclosure                 &enclosure,
                  double                           roughness,
                  std::uint64_t                    seed);
} // namespace OldroydSpheres::internal
