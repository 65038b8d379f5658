#include <oldroyd_spheres/discretization/pressure_mesh.h>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** Call visit(place) for a block of places, with x running fastest. */
    template <typename Visitor>
    void
    for_each_place(const NodeIndex &count, const Visitor &visit)
    {
      for (int k = 0; k < count[2]; ++k)
        for (int j = 0; j < count[1]; ++j)
          for (int i = 0; i < count[0]; ++i)
            visit(i, j, k);
    }
  } // namespace


  PressureMesh::PressureMesh(const Tiles &tiles)
    : parallel::fullydistributed::Triangulation<3>(tiles.communicator)
  {
    const Lattice coarse = tiles.lattice.coarsened();

    TriangulationDescription::Description<3, 3> part = {};
    part.comm                                        = tiles.communicator;
    if (const Tiles::Rows own = tiles.rows_of(tiles.me); own.size() > 0)
      {
        first = {0,
                 std::max(own.j_begin / 2 - 1, 0),
                 std::max(own.k_begin / 2 - 1, 0)};
        count = {coarse.nx,
                 std::min(own.j_end / 2 + 1, coarse.ny) - first[1],
                 std::min(own.k_end / 2 + 1, coarse.nz) - first[2]};
        for_each_place({count[0] + 1, count[1] + 1, count[2] + 1},
                       [&](const int i, const int j, const int k) {
                         part.coarse_cell_vertices.emplace_back(
                           coarse.position({i, first[1] + j, first[2] + k}));
                       });
      }

    auto &infos = part.cell_infos.emplace_back();
    for_each_place(count, [&](const int i, const int j, const int k) {
      CellData<3> &cell = part.coarse_cells.emplace_back();
      for (int v = 0; v < 8; ++v)
        cell.vertices[v] =
          ((k + v / 4) * (count[1] + 1) + j + v / 2 % 2) * (count[0] + 1) + i +
          v % 2;

      const NodeIndex corner = {i, first[1] + j, first[2] + k};
      const auto      id     = types::coarse_cell_id(coarse.ordinal(corner));
      part.coarse_cell_index_to_coarse_cell_id.push_back(id);

      auto &info        = infos.emplace_back();
      info.id           = CellId(id, 0, nullptr).to_binary<3>();
      info.subdomain_id = info.level_subdomain_id =
        tiles.owner(2 * corner[1], 2 * corner[2]);
      info.manifold_id = numbers::flat_manifold_id;
      info.manifold_line_ids.fill(numbers::flat_manifold_id);
      info.manifold_quad_ids.fill(numbers::flat_manifold_id);
    });
    create_triangulation(part);
  }


  PressureMesh::cell_iterator
  PressureMesh::cell_at(const NodeIndex &corner) const
  {
    const auto [i, j, k] = corner;
    const cell_iterator cell(
      this, 0, ((k - first[2]) * count[1] + j - first[1]) * count[0] + i);
    Assert(cell->is_locally_owned(), ExcInternalError());
    return cell;
  }
} // namespace OldroydSpheres::internal
