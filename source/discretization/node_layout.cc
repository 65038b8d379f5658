#include <oldroyd_spheres/discretization/node_layout.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  using Index = dealii::types::global_dof_index;

  namespace
  {
    /** Call visit(first node) for a tile's rows, and @p margin more around. */
    template <typename Visitor>
    void
    for_each_row(const Tiles::Rows &tile,
                 const Lattice     &lattice,
                 const int          margin,
                 const Visitor     &visit)
    {
      if (tile.size() == 0)
        return;
      for (int k = tile.k_begin - margin; k < tile.k_end + margin; ++k)
        for (int j = tile.j_begin - margin; j < tile.j_end + margin; ++j)
          visit(lattice.wrap(
            {0, j, std::min(std::abs(k), 2 * lattice.nz - std::abs(k))}));
    }

    std::vector<NodeBatch>
    cut_into_batches(std::vector<Segment> rows, const Lattice &lattice)
    {
      // Sweep the gap in strips so narrow that the planes under a stencil stay
      // in the second-level cache.
      constexpr int nodes_per_strip = 1200, least_rows_per_strip = 4;
      const int     width =
        std::max(least_rows_per_strip, nodes_per_strip / lattice.nx);
      std::stable_sort(rows.begin(), rows.end(), [&](auto &a, auto &b) {
        return a.first[1] / width < b.first[1] / width;
      });

      std::vector<NodeBatch> batches;
      for (const auto &[first, offset, length] : rows)
        for (int i = 0; i < length; i += NodeBatch::max_length)
          batches.push_back({{{i, first[1], first[2]},
                              offset + i,
                              std::min(length - i, NodeBatch::max_length)}});
      return batches;
    }
  } // namespace


  NodeLayout::NodeLayout(const Lattice &lattice,
                         MPI_Comm       communicator,
                         const Channel &channel)
    : lattice(lattice)
    , region(channel, lattice)
    , communicator(communicator)
    , tiles(lattice, communicator)
    , own(tiles.rows_of(tiles.me))
    , rows_before{0}
    , table_width(own.j_end - own.j_begin + 2 * reach)
  {
    for (int rank = 0; rank < tiles.n_ranks; ++rank)
      rows_before.push_back(rows_before.back() + tiles.rows_of(rank).size());

    const Index      stride = lattice.nx + 2 * padding;
    dealii::IndexSet owned(stride * rows_before.back()), ghosts = owned;
    owned.add_range(stride * rows_before[tiles.me],
                    stride * rows_before[tiles.me + 1]);
    for_each_row(own, lattice, reach, [&](const NodeIndex &first) {
      if (const Index start = global_index(first) - padding;
          !owned.is_element(start))
        ghosts.add_range(start, start + stride);
    });
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      owned, ghosts, communicator);

    for_each_row(own, lattice, reach, [&](const NodeIndex &first) {
      starts.push_back(partitioner->global_to_local(global_index(first)));
    });
    for_each_row(own, lattice, 0, [&](const NodeIndex &first) {
      rows.push_back({first, index(first), lattice.nx});
      if (lattice.is_interior(first[2]))
        interior_rows.push_back(rows.back());
    });
    batches = cut_into_batches(rows, lattice);
  }


  Index
  NodeLayout::global_index(const NodeIndex &node) const
  {
    const auto [i, j, k]   = lattice.wrap(node);
    const int         rank = tiles.owner(j, k);
    const Tiles::Rows tile = tiles.rows_of(rank);
    const Index       row  = rows_before[rank] +
                      (k - tile.k_begin) * (tile.j_end - tile.j_begin) + j -
                      tile.j_begin;
    return row * (lattice.nx + 2 * padding) + padding + i;
  }


  std::vector<std::vector<Segment>>
  NodeLayout::rows_along(const int axis) const
  {
    std::vector<std::vector<Segment>> lists;
    for (const Segment &row : rows)
      {
        const std::size_t n =
          axis == 1 ? row.first[2] - own.k_begin : row.first[1] - own.j_begin;
        lists.resize(std::max(lists.size(), n + 1));
        lists[n].push_back(row);
      }
    return lists;
  }


  std::vector<Segment>
  NodeLayout::owned_in(const Ball &ball) const
  {
    std::vector<Segment> pieces;
    for_each_row_in_ball(
      lattice, ball.center, ball.radius, [&](NodeIndex node, int count) {
        NodeIndex wrapped = lattice.wrap(node);
        if (tiles.owner(wrapped[1], wrapped[2]) != tiles.me)
          return;
        for (; count > 0; wrapped[0] = 0)
          {
            const int length = std::min(count, lattice.nx - wrapped[0]);
            pieces.push_back({node, index(wrapped), length});
            node[0] += length;
            count -= length;
          }
      });
    return pieces;
  }


  Route
  NodeLayout::route_for(const std::vector<Ball> &balls) const
  {
    Region region(lattice.size());
    if (!rows.empty())
      {
        region.include(lattice.position(rows.front().first));
        region.include(
          lattice.position({lattice.nx, own.j_end - 1, own.k_end - 1}));
      }
    return {region.deliveries_of(balls, communicator), communicator};
  }
} // namespace OldroydSpheres::internal
