#pragma once

#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/discretization/lattice.h>

namespace OldroydSpheres::internal
{
  /**
   * Gives each rank a rectangle of the y-z plane, with all of x. Whatever moves
   * with the undisturbed flow stays on its rank.
   */
  struct Tiles
  {
    /** The tiling with the shortest cuts, and so the fewest ghosts. */
    Tiles(const Lattice &lattice, MPI_Comm communicator);

    /** Of the row of nodes (j, k). */
    int
    owner(const int j, const int k) const
    {
      return z.owner(k) * y.n_ranks + y.owner(j);
    }

    /** Of the row nearest to a point, which may lie outside the box. */
    int
    owner(const Vector3 &point) const;

    Lattice lattice;
    Shares  y, z;
  };
} // namespace OldroydSpheres::internal
