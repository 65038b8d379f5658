#include <oldroyd_spheres/discretization/meshes.h>
#include <oldroyd_spheres/discretization/node_map.h>

#include <deal.II/dofs/dof_accessor.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    using DoF = types::global_dof_index;

    /** Call visit(node, unknown) for each corner of a cell. */
    template <typename Visitor>
    void
    for_each_corner(const DoFHandler<3>::active_cell_iterator &cell,
                    const Lattice                             &lattice,
                    const Visitor                             &visit)
    {
      const auto [i, j, k] = lattice.nearest_node(cell->vertex(0));
      for (int v = 0; v < 8; ++v)
        visit(NodeIndex{i + v % 2, j + v / 2 % 2, k + v / 4},
              cell->vertex_dof_index(v, 0));
    }

    bool
    is_periodic_twin(const NodeIndex &node, const Lattice &lattice)
    {
      return node[0] == lattice.nx || node[1] == lattice.ny;
    }

    /** Renumber, and return the owned nodes in their new order. */
    std::vector<NodeIndex>
    number_along_x(DoFHandler<3> &dofs, const Lattice &lattice)
    {
      const IndexSet owned = dofs.locally_owned_dofs();
      const DoF      begin = owned.is_empty() ? 0 : owned.nth_index_in_set(0);
      const DoF      end   = begin + owned.n_elements();

      std::vector<NodeIndex> nodes(end - begin);
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          for_each_corner(cell, lattice, [&](const auto &node, const DoF dof) {
            if (dof >= begin && dof < end)
              nodes[dof - begin] = node;
          });

      std::vector<std::pair<std::uint64_t, unsigned int>> order;
      order.reserve(nodes.size());
      for (unsigned int n = 0; n < nodes.size(); ++n)
        order.emplace_back(is_periodic_twin(nodes[n], lattice) ?
                             lattice.n_nodes() :
                             lattice.ordinal(nodes[n]),
                           n);
      std::sort(order.begin(), order.end());

      std::vector<DoF>       new_numbers(nodes.size());
      std::vector<NodeIndex> sorted;
      for (unsigned int n = 0; n < order.size(); ++n)
        {
          new_numbers[order[n].second] = begin + n;
          if (order[n].first < lattice.n_nodes())
            sorted.push_back(nodes[order[n].second]);
        }
      dofs.renumber_dofs(new_numbers);
      return sorted;
    }

    /** The nodes of other ranks that lie on ghost cells, sorted by unknown. */
    std::map<DoF, NodeIndex>
    find_ghosts(const DoFHandler<3> &dofs, const Lattice &lattice)
    {
      std::map<DoF, NodeIndex> ghosts;
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_ghost())
          for_each_corner(cell, lattice, [&](const auto &node, const DoF dof) {
            if (!is_periodic_twin(node, lattice) &&
                !dofs.locally_owned_dofs().is_element(dof))
              ghosts.emplace(dof, node);
          });
      return ghosts;
    }

    void
    append(std::vector<Segment> &segments,
           const NodeIndex      &node,
           const unsigned int    local_index)
    {
      if (!segments.empty())
        {
          Segment &last        = segments.back();
          const auto [i, j, k] = last.first;
          if (node == NodeIndex{i + last.length, j, k} &&
              local_index == last.offset + last.length)
            {
              ++last.length;
              return;
            }
        }
      segments.push_back({node, local_index, 1});
    }
  } // namespace


  NodeMap::NodeMap(DoFs &dofs, const Lattice &lattice)
    : grid(lattice)
  {
    const std::vector<NodeIndex> nodes = number_along_x(dofs, lattice);
    for (unsigned int n = 0; n < nodes.size(); ++n)
      append(owned, nodes[n], n);

    std::vector<Segment> ghosts;
    IndexSet             ghost_set(dofs.n_dofs());
    unsigned int         local_index = dofs.n_locally_owned_dofs();
    for (const auto &[dof, node] : find_ghosts(dofs, lattice))
      {
        ghost_set.add_index(dof);
        append(ghosts, node, local_index++);
      }
    known = owned;
    known.insert(known.end(), ghosts.begin(), ghosts.end());
    partitioner = std::make_shared<Utilities::MPI::Partitioner>(
      dofs.locally_owned_dofs(), ghost_set, dofs.get_communicator());
    index_rows();
  }


  NodeMap::NodeMap(
    const Lattice                                             &lattice,
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner,
    std::vector<Segment>                                       owned,
    const std::vector<Segment>                                &ghosts)
    : grid(lattice)
    , partitioner(std::move(partitioner))
    , owned(std::move(owned))
    , known(this->owned)
  {
    known.insert(known.end(), ghosts.begin(), ghosts.end());
    index_rows();
  }


  void
  NodeMap::index_rows()
  {
    if (known.empty())
      return;
    std::sort(known.begin(), known.end(), [&](const auto &a, const auto &b) {
      return grid.ordinal(a.first) < grid.ordinal(b.first);
    });
    const auto row_of = [&](const Segment &segment) {
      return segment.first[2] * grid.ny + segment.first[1];
    };
    first_row = row_of(known.front());
    row_start.assign(row_of(known.back()) - first_row + 2, 0);
    for (const Segment &segment : known)
      ++row_start[row_of(segment) - first_row + 1];
    std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());
  }


  Route
  NodeMap::route_for(const std::vector<Ball> &balls) const
  {
    Region region(grid.size());
    for (const Segment &segment : owned)
      {
        const Vector3 first = grid.position(segment.first);
        region.include(first);
        region.include(first + Vector3({(segment.length - 1) * grid.h, 0, 0}));
      }
    return {region.deliveries_of(balls, communicator()), communicator()};
  }


  std::vector<Segment>
  NodeMap::owned_in(const Ball &ball) const
  {
    std::vector<Segment> pieces;
    for_each_row_in_ball(
      grid, ball.center, ball.radius, [&](NodeIndex node, const int count) {
        for (const int end = node[0] + count; node[0] < end;)
          {
            const NodeIndex      wrapped = grid.wrap(node);
            const Segment *const segment = segment_of(wrapped);
            if (segment == nullptr)
              {
                ++node[0];
                continue;
              }
            const int along  = wrapped[0] - segment->first[0];
            const int length = std::min(segment->length - along, end - node[0]);
            if (segment->offset < n_owned_nodes())
              pieces.push_back({node, segment->offset + along, length});
            node[0] += length;
          }
      });
    return pieces;
  }


  const Segment *
  NodeMap::segment_of(const NodeIndex &node) const
  {
    const int row = node[2] * grid.ny + node[1] - first_row;
    if (row < 0 || row + 1 >= int(row_start.size()))
      return nullptr;

    for (unsigned int s = row_start[row]; s < row_start[row + 1]; ++s)
      if (const int along = node[0] - known[s].first[0];
          along >= 0 && along < known[s].length)
        return &known[s];
    return nullptr;
  }


  unsigned int
  NodeMap::find(const NodeIndex &node) const
  {
    const NodeIndex      wrapped = grid.wrap(node);
    const Segment *const segment = segment_of(wrapped);
    return segment == nullptr ?
             absent :
             segment->offset + wrapped[0] - segment->first[0];
  }


  unsigned int
  NodeMap::local_index(const NodeIndex &node) const
  {
    const unsigned int index = find(node);
    AssertThrow(index != absent,
                ExcMessage("A node lies beyond the layer of ghost cells."));
    return index;
  }
} // namespace OldroydSpheres::internal
