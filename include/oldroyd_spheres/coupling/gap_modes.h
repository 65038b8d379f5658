#pragma once

#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/point_vector.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/wall_mobility.h>

#include <map>
#include <optional>

namespace OldroydSpheres::internal
{
  /** Multipliers on both bodies of a near pair. A wall has none. */
  using GapMode = std::array<PointVector, 2>;

  /**
   * Opposite forces on both sides of a narrow gap nearly cancel on the grid,
   * and so do forces next to a wall. With G the mobility of a pair of shells
   * and P that of the same shells alone, such patterns are the solutions of
   *
   *     G v = w P v,    v . P v = 1,
   *
   * that have a small w. Adding (1 / w - 1) v v^T to P^-1 for each brings it
   * close to G^-1.
   *
   * The patterns are polynomials on the sphere with the symmetry of the pair.
   * So each gap is solved for once, and serves all directions. Lengths are in
   * cells, and the viscosity is 1.
   */
  class GapModes
  {
  public:
    /** In a wider gap, no pattern is slow enough to matter. */
    static constexpr double range = 3;

    GapModes(double largest_radius, const StokesCoefficients &stokes);

    /**
     * Each v times sqrt(1 / w - 1). A null @p first stands for a wall. The
     * @p separation leads from it to the second center.
     */
    std::vector<GapMode>
    operator()(const Shell   *first,
               const Shell   &second,
               const Vector3 &separation,
               bool           is_immersed = false);

  private:
    /** The patterns' coefficients: the first shell's, and then the second's. */
    struct Solution
    {
      std::vector<dealii::Vector<double>> squeezing, sliding;
    };

    Solution
    solve(const Shell *first,
          const Shell &second,
          double       distance,
          bool         is_immersed);

    double             largest_radius;
    StokesCoefficients stokes;
    BulkMobility       bulk;

    /** By whether the wall is immersed. */
    std::map<bool, WallMobility> walls;

    /** By the shells' radii, and their distance. */
    std::map<std::array<double, 3>, Solution> solutions;
  };
} // namespace OldroydSpheres::internal
