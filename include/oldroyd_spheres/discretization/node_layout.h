#pragma once

#include <oldroyd_spheres/base/region.h>
#include <oldroyd_spheres/discretization/fields.h>
#include <oldroyd_spheres/discretization/fluid_region.h>
#include <oldroyd_spheres/discretization/tiles.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /** Nodes that follow each other both along x and in a rank's vectors. */
  struct Segment
  {
    NodeIndex    first;
    unsigned int offset; ///< The first node's local index.
    int          length;
  };

  /** A segment so short that kernels keep its values on the stack. */
  struct NodeBatch : Segment
  {
    static constexpr int max_length = 160;
  };

  using BatchValues = std::array<double, NodeBatch::max_length>;

  /** Reads or writes a vector field along one whole row. */
  template <typename Number>
  using RowVisitor =
    std::function<void(const Segment &row, const VectorRow<Number> &values)>;

  /**
   * Where the velocity mesh's nodes lie in the distributed vectors. All fields
   * have this one layout.
   *
   * A rank has the whole rows along x of its tile. Each row is padded with its
   * own periodic images, and the tile is surrounded by ghost rows. So a stencil
   * is a plain loop, and a row can be shifted by any distance.
   */
  class NodeLayout
  {
  public:
    /** How many rows away a stencil may read. */
    static constexpr int reach = 4;

    /** Values before and after each row. Four keep the rows aligned. */
    static constexpr int padding = 4;

    NodeLayout(const Lattice &lattice,
               MPI_Comm       communicator,
               const Channel &channel = {});

    /**
     * The local index of the node @p dy and @p dz rows from the given one. It
     * must be within reach of the tile. Past a wall, the mirror image stands
     * in.
     */
    unsigned int
    index(const NodeIndex &node, const int dy = 0, const int dz = 0) const
    {
      const int j = node[1] + dy - own.j_begin + reach,
                k = node[2] + dz - own.k_begin + reach;
      AssertIndexRange(j, table_width);
      AssertIndexRange(k * table_width + j, starts.size());
      return starts[k * table_width + j] + node[0];
    }

    /** Of any node or periodic image of one, on any rank. */
    dealii::types::global_dof_index
    global_index(const NodeIndex &node) const;

    /** Where the values at the offsets -half, ..., half along an axis begin. */
    template <int half>
    using LineOf = std::array<const double *, 2 * half + 1>;

    using Line = LineOf<3>;

    /** Offsets beyond @p used are cut back to it. */
    template <int half = 3>
    LineOf<half>
    line(const ScalarField &field,
         const NodeIndex   &node,
         const int          axis,
         const int          used = half) const
    {
      static_assert(half <= reach);
      LineOf<half> result = {};
      for (int place = -half; place <= half; ++place)
        {
          const int m = std::clamp(place, -used, used);
          result[place + half] =
            field.begin() + index(node, axis == 1 ? m : 0, axis == 2 ? m : 0) +
            (axis == 0 ? m : 0);
        }
      return result;
    }

    /** Where the nine rows around a node begin, as `[1 + dz][1 + dy]`. */
    std::array<std::array<const double *, 3>, 3>
    rows_around(const ScalarField &field, const NodeIndex &node) const
    {
      std::array<std::array<const double *, 3>, 3> result = {};
      for (int dz = -1; dz <= 1; ++dz)
        for (int dy = -1; dy <= 1; ++dy)
          result[1 + dz][1 + dy] = field.begin() + index(node, dy, dz);
      return result;
    }

    /** An owned row's place in `rows`. */
    unsigned int
    row_number(const int j, const int k) const
    {
      return (k - own.k_begin) * (own.j_end - own.j_begin) + j - own.j_begin;
    }

    /** The owned rows, in lists that each run along the axis y or z. */
    std::vector<std::vector<Segment>>
    rows_along(int axis) const;

    /** The owned nodes in a ball. Their places are not wrapped. */
    std::vector<Segment>
    owned_in(const Ball &ball) const;

    /** Takes each ball to the ranks that may own nodes in it. Collective. */
    Route
    route_for(const std::vector<Ball> &balls) const;

    /** Size a field for these nodes and set it to zero. */
    template <std::size_t n>
    void
    initialize(Field<n> &field) const
    {
      for (ScalarField &component : field)
        component.reinit(partitioner);
    }

    /** Fill the padding of a row that begins at @p row. */
    void
    pad(double *const row) const
    {
      std::copy_n(row + lattice.nx - padding, padding, row - padding);
      std::copy_n(row, padding, row + lattice.nx);
    }

    /** Fetch the ghost rows, with the padding that their owners gave them. */
    template <std::size_t n>
    static void
    exchange_ghosts(const Field<n> &field)
    {
      for (unsigned int c = 0; c < n; ++c)
        field[c].update_ghost_values_start(c);
      for (const ScalarField &component : field)
        component.update_ghost_values_finish();
    }

    /** Make a field ready for any stencil. */
    template <std::size_t n>
    void
    update_ghosts(Field<n> &field) const
    {
      for (ScalarField &component : field)
        for (const Segment &row : rows)
          pad(component.begin() + row.offset);
      exchange_ghosts(field);
    }

    const Lattice     lattice;
    const FluidRegion region;
    MPI_Comm          communicator;
    const Tiles       tiles;
    const Tiles::Rows own;

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;

    /** The owned rows, in the order of their indices. */
    std::vector<Segment> rows;

    /** Those of them that are off the walls. */
    std::vector<Segment> interior_rows;

    /** The owned nodes, in an order that keeps their neighbors in cache. */
    std::vector<NodeBatch> batches;

  private:
    /** By rank, the number of rows on the ranks before it. */
    std::vector<dealii::types::global_dof_index> rows_before;

    /** The local indices at which the tile's rows and its ghosts begin. */
    std::vector<unsigned int> starts;
    const int                 table_width;
  };
} // namespace OldroydSpheres::internal
