#pragma once

#include <oldroyd_spheres/discretization/node_map.h>
#include <oldroyd_spheres/discretization/tiles.h>

namespace OldroydSpheres::internal
{
  /**
   * A second layout of the velocity mesh's nodes, for stencils that reach past
   * p4est's one layer of ghost cells. Each rank has the whole rows along x of
   * one of the Tiles, so a row can be shifted by any distance.
   *
   * Each row is padded with its own periodic images, and each tile is
   * surrounded by ghost rows.
   */
  class WholeRows
  {
  public:
    /** How many rows away a stencil may read. */
    static constexpr int reach = 3;

    /** Values before and after each row. Four keep the rows aligned. */
    static constexpr int padding = 4;

    WholeRows(const Lattice &lattice, MPI_Comm communicator);

    /** Where a row begins in a rank's vectors. */
    struct Address
    {
      int          rank;
      unsigned int offset;
    };

    Address
    address_of(int j, int k) const;

    /**
     * The local index of the node @p dy and @p dz rows from an owned one. Past
     * a wall, the mirror image stands in.
     */
    unsigned int
    index(const NodeIndex &node, const int dy, const int dz) const
    {
      return starts[(node[2] + dz - lowest[1]) * table_width + node[1] + dy -
                    lowest[0]] +
             node[0];
    }

    /** Where the values at the offsets -3, ..., 3 along an axis begin. */
    using Line = std::array<const double *, 2 * reach + 1>;

    Line
    line(const ScalarField &field, const NodeIndex &node, const int axis) const
    {
      Line result = {};
      for (int m = -reach; m <= reach; ++m)
        result[m + reach] = field.begin() +
                            index(node, axis == 1 ? m : 0, axis == 2 ? m : 0) +
                            (axis == 0 ? m : 0);
      return result;
    }

    /** The owned rows, in lists that each run along the axis y or z. */
    std::vector<std::vector<Segment>>
    rows_along(int axis) const;

    /** Fill the padding of a row that begins at @p row. */
    void
    pad(double *const row) const
    {
      std::copy_n(row + lattice.nx - padding, padding, row - padding);
      std::copy_n(row, padding, row + lattice.nx);
    }

    /** Fill the padding of all owned rows. */
    template <std::size_t n>
    void
    pad(Field<n> &field) const
    {
      for (ScalarField &component : field)
        for (const Segment &row : nodes.owned_segments())
          pad(component.begin() + row.offset);
    }

    const Lattice lattice;

  private:
    NodeMap
    make_node_map(MPI_Comm communicator) const;

    const Tiles tiles;

    /** The offsets of the tile's rows and its ghosts, from `lowest` on. */
    const std::array<int, 2>  lowest;
    const int                 table_width;
    std::vector<unsigned int> starts;

  public:
    const NodeMap nodes;

    /** The owned rows, in an order that keeps their neighbors in cache. */
    std::vector<Segment> rows;
  };
} // namespace OldroydSpheres::internal
