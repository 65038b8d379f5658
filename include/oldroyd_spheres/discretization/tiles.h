#pragma once

#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/discretization/lattice.h>

namespace OldroydSpheres::internal
{
  /**
   * The domain decomposition. Each rank has a rectangle of pressure cells in
   * the y-z plane, with all of x. So whatever moves with the undisturbed flow
   * stays on its rank. A cell owns the nodes that are not on its upper faces,
   * and the top wall goes with the cells below it.
   */
  struct Tiles
  {
    /** The rows along x that have y in [j_begin, j_end), and likewise z. */
    struct Rows
    {
      int
      size() const
      {
        return (j_end - j_begin) * (k_end - k_begin);
      }

      bool
      contains(const int j, const int k) const
      {
        return j >= j_begin && j < j_end && k >= k_begin && k < k_end;
      }

      int j_begin, j_end, k_begin, k_end;
    };

    /** The tiling with the shortest cuts, and so the fewest ghosts. */
    Tiles(const Lattice &lattice, MPI_Comm communicator);

    /** Of the row of nodes (j, k). */
    int
    owner(const int j, const int k) const
    {
      return z.owner(std::min(k / 2, z.n_items - 1)) * y.n_ranks +
             y.owner(j / 2);
    }

    /** Of the row nearest to a point, which may lie outside the box. */
    int
    owner(const Vector3 &point) const;

    Rows
    rows_of(int rank) const;

    Lattice  lattice;
    MPI_Comm communicator;
    int      n_ranks, me;
    Shares   y, z; ///< Of the pressure cells.
  };
} // namespace OldroydSpheres::internal
