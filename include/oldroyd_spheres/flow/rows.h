#pragma once

#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/discretization/node_map.h>

namespace OldroydSpheres::internal
{
  /**
   * The Fourier solver's first layout: each rank has some whole rows along x.
   * Rows off the walls are numbered (k - 1) ny + j.
   */
  inline Shares
  share_rows(const Lattice &lattice, MPI_Comm communicator)
  {
    return {(lattice.nz - 1) * lattice.ny, communicator};
  }

  /** Moves a vector field between p4est's partition and whole rows. */
  class RowExchange
  {
  public:
    explicit RowExchange(const NodeMap &nodes);

    /** Fetch what other ranks own of this rank's rows. Then call read(). */
    void
    fetch(const VectorField &field);

    /** Copy this rank's row number @p row, times @p factor, to the @p lines. */
    void
    read(const VectorField             &field,
         int                            row,
         double                         factor,
         const std::array<double *, 3> &lines) const;

    /** The reverse of read(). Call deliver() when all rows are written. */
    void
    write(VectorField &field, int row, const std::array<double *, 3> &lines);

    void
    deliver(VectorField &field);

  private:
    /** A part of one of this rank's rows. */
    struct Piece
    {
      int  first; ///< Along x.
      int  length;
      int  offset; ///< In this rank's own field, or else in `foreign`.
      bool is_own;
    };

    MPI_Comm                           communicator;
    std::vector<std::vector<Piece>>    pieces;
    std::array<std::vector<double>, 3> foreign;

    /** By rank. As nodes are numbered row by row, nothing needs packing. */
    std::vector<int> field_counts, field_offsets;
    std::vector<int> foreign_counts, foreign_offsets;
  };
} // namespace OldroydSpheres::internal
