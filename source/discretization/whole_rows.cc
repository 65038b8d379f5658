#include <oldroyd_spheres/discretization/whole_rows.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <map>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** Call visit(first node) for a tile's rows, and @p margin more around. */
    template <typename Visitor>
    void
    for_each_row(const Tiles &tiles, const int margin, const Visitor &visit)
    {
      const auto &[lattice, y, z] = tiles;
      if (y.size(y.me) == 0 || z.size(z.me) == 0)
        return;
      for (int k = z.begin(z.me) - margin; k < z.begin(z.me + 1) + margin; ++k)
        for (int j = y.begin(y.me) - margin; j < y.begin(y.me + 1) + margin;
             ++j)
          visit(lattice.wrap(
            {0, j, std::min(std::abs(k), 2 * lattice.nz - std::abs(k))}));
    }
  } // namespace


  WholeRows::WholeRows(const Lattice &lattice, MPI_Comm communicator)
    : lattice(lattice)
    , tiles(lattice, communicator)
    , lowest{tiles.y.begin(tiles.y.me) - reach,
             tiles.z.begin(tiles.z.me) - reach}
    , table_width(tiles.y.size(tiles.y.me) + 2 * reach)
    , nodes(make_node_map(communicator))
    , rows(nodes.owned_segments())
  {
    for_each_row(tiles, reach, [&](const NodeIndex &first) {
      starts.push_back(nodes.local_index(first));
    });

    // Sweep the gap in strips so narrow that the planes under a stencil stay in
    // the second-level cache.
    const int rows_per_strip = std::max(4, 1200 / lattice.nx);
    std::stable_sort(rows.begin(), rows.end(), [&](auto &a, auto &b) {
      return a.first[1] / rows_per_strip < b.first[1] / rows_per_strip;
    });
  }


  WholeRows::Address
  WholeRows::address_of(const int j, const int k) const
  {
    const Shares &y = tiles.y, &z = tiles.z;
    const int     a = y.owner(j), b = z.owner(k);
    const int     row = (k - z.begin(b)) * y.size(a) + j - y.begin(a);
    return {tiles.owner(j, k),
            unsigned(row) * (lattice.nx + 2 * padding) + padding};
  }


  std::vector<std::vector<Segment>>
  WholeRows::rows_along(const int axis) const
  {
    const Shares                     &across = axis == 1 ? tiles.z : tiles.y;
    std::vector<std::vector<Segment>> lists(across.size(across.me));
    for (const Segment &row : nodes.owned_segments())
      lists[row.first[3 - axis] - across.begin(across.me)].push_back(row);
    return lists;
  }


  NodeMap
  WholeRows::make_node_map(MPI_Comm communicator) const
  {
    using Index        = types::global_dof_index;
    const Index stride = lattice.nx + 2 * padding;

    // The global numbering takes the tiles in the order of their ranks.
    const auto start_of = [&](const int rank) {
      const Shares &y = tiles.y, &z = tiles.z;
      const int     a = rank % y.n_ranks, b = rank / y.n_ranks;
      return stride * (z.begin(b) * lattice.ny + y.begin(a) * z.size(b));
    };
    const int me = int(Utilities::MPI::this_mpi_process(communicator));

    std::vector<Segment> owned;
    for_each_row(tiles, 0, [&](const NodeIndex &first) {
      owned.push_back(
        {first, address_of(first[1], first[2]).offset, lattice.nx});
    });

    std::map<Index, NodeIndex> foreign;
    for_each_row(tiles, reach, [&](const NodeIndex &first) {
      if (const Address at = address_of(first[1], first[2]); at.rank != me)
        foreign.emplace(start_of(at.rank) + at.offset - padding, first);
    });

    IndexSet owned_set(stride * lattice.ny * (lattice.nz + 1));
    IndexSet ghost_set = owned_set;
    owned_set.add_range(start_of(me), start_of(me) + stride * owned.size());

    std::vector<Segment> ghosts;
    for (const auto &[start, first] : foreign)
      {
        ghost_set.add_range(start, start + stride);
        const auto row = unsigned(owned.size() + ghosts.size());
        ghosts.push_back({first, unsigned(row * stride + padding), lattice.nx});
      }
    return {lattice,
            std::make_shared<Utilities::MPI::Partitioner>(
              owned_set, ghost_set, communicator),
            std::move(owned),
            ghosts};
  }
} // namespace OldroydSpheres::internal
