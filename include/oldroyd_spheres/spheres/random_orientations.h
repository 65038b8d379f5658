#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/spheres/enclosure.h>

#include <random>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The gap that chance leaves between bodies, in radii of the smaller. */
  inline constexpr double random_clearance = 0.02;

  /** In [-1, 1). Standard distributions are not portable. */
  inline double
  uniform(std::mt19937_64 &engine)
  {
    return static_cast<double>(engine() >> 11U) * 0x1p-52 - 1;
  }

  /** How far from the mid-plane between two walls a center may lie. */
  double
  room_for(const Ellipsoid &shape, double height, double roughness);

  /** Draw an orientation, among those that fit between walls so far apart. */
  void
  turn_at_random(Parameters::Sphere &sphere,
                 double              height,
                 std::mt19937_64    &engine);

  /**
   * Draw new orientations for those of the first @p count bodies that @p
   * may_turn, and that come closer to a wall or to each other than the @p
   * roughness. Their centers stay. If no draw fits, they still overlap.
   */
  void
  turn_to_fit(std::vector<Parameters::Sphere> &bodies,
              std::size_t                      count,
              const std::vector<bool>         &may_turn,
              const Enclosure                 &enclosure,
              double                           roughness,
              std::mt19937_64                 &engine);
} // namespace OldroydSpheres::internal
