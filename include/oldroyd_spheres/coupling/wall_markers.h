#pragma once

#include <oldroyd_spheres/base/channel.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/discretization/lattice.h>

#include <cmath>
#include <limits>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * One shape function of an immersed wall's multipliers, around its outline.
   * It is a hat, which the kernel spreads over the nodes of a section.
   */
  struct WallMarker
  {
    /** Its weight at a node: the plane k, and the place along x or y. */
    struct Node
    {
      int    across, k;
      double weight;
    };

    unsigned int outline = 0;
    Vector3      place; ///< Its mean, within the solid.

    /** A point of the wall beside it, and the normal into the fluid. */
    Vector3 on_wall, normal;

    std::vector<Node> nodes; ///< None is on the grid's own walls.
  };

  /**
   * In cells: the distance between markers, and half the shortest wave along
   * the wall. As on a Shell, finer patterns would lock against the pressure
   * mesh.
   */
  inline double
  marker_spacing()
  {
    return std::sqrt(Shell::area_per_harmonic);
  }

  /**
   * How far a flat sheet of multipliers must lie behind a wall for a shear flow
   * to vanish at that wall, in cells. The wall has this @p normal, across one
   * axis. The solid is @p thickness cells thick, and ends at one of the grid's
   * own walls.
   */
  double
  wall_depth(const Vector3 &normal,
             double thickness = std::numeric_limits<double>::infinity());

  /** Every rank gets all of them. */
  std::vector<WallMarker>
  wall_markers(const Channel &channel, const Lattice &lattice);
} // namespace OldroydSpheres::internal
