#include <oldroyd_spheres/discretization/meshes.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    void
    make_pressure_cells(Meshes::Triangulation &mesh,
                        const Lattice         &lattice,
                        const int              tree_width)
    {
      const Point<3> corner(lattice.size() / 2);
      GridGenerator::subdivided_hyper_rectangle(
        mesh,
        {unsigned(lattice.nx / tree_width),
         unsigned(lattice.ny / tree_width),
         unsigned(lattice.nz / tree_width)},
        -corner,
        corner,
        /* colorize = */ true);

      // deal.II's own matching of faces has an absolute tolerance and takes
      // quadratic time. Trees are numbered along x first, so pair them here.
      std::vector<
        GridTools::PeriodicFacePair<Meshes::Triangulation::cell_iterator>>
                pairs;
      const int trees[2]  = {lattice.nx / tree_width, lattice.ny / tree_width};
      const int stride[2] = {1, trees[0]};
      for (const auto &cell : mesh.cell_iterators_on_level(0))
        for (const unsigned int d : {0, 1})
          if (cell->at_boundary(2 * d))
            {
              auto &pair   = pairs.emplace_back();
              pair.cell[0] = cell;
              pair.cell[1] = Meshes::Triangulation::cell_iterator(
                &mesh, 0, cell->index() + (trees[d] - 1) * stride[d]);
              pair.face_idx[0] = 2 * d;
              pair.face_idx[1] = 2 * d + 1;

#if DEAL_II_VERSION_GTE(9, 7, 0)
              pair.orientation = numbers::default_geometric_orientation;
#else
              pair.orientation = 1;
#endif
            }
      mesh.add_periodicity(pairs);

      for (int width = tree_width; width > 2; width /= 2)
        {
          mesh.refine_global();
          if (const auto cells = Utilities::MPI::min_max_avg(
                mesh.n_locally_owned_active_cells(), mesh.get_communicator());
              cells.max > cells.min)
            mesh.repartition();
        }
    }

    /** Which of eight cubes of the given @p width holds a velocity cell. */
    int
    child_at(const NodeIndex &corner, const int width)
    {
      const auto [i, j, k] = corner;
      return i / width % 2 + 2 * (j / width % 2) + 4 * (k / width % 2);
    }
  } // namespace


  Meshes::Meshes(const Lattice &lattice, MPI_Comm communicator)
    : pressure_mesh(communicator,
                    Triangulation::none,
                    Triangulation::no_automatic_repartitioning)
    , velocity_mesh(communicator,
                    Triangulation::none,
                    Triangulation::no_automatic_repartitioning)
    , element(1)
    , pressure_dofs(pressure_mesh)
    , velocity_dofs(velocity_mesh)
    , lattice(lattice)
    , tree_width(lattice.widest_tree())
  {
    make_pressure_cells(pressure_mesh, lattice, tree_width);
    make_pressure_cells(velocity_mesh, lattice, tree_width);
    velocity_mesh.refine_global();

    pressure_dofs.distribute_dofs(element);
    velocity_dofs.distribute_dofs(element);

    ends_of_ranks = Utilities::MPI::all_gather<std::uint64_t>(
      communicator, pressure_mesh.n_locally_owned_active_cells());
    std::partial_sum(
      ends_of_ranks.begin(), ends_of_ranks.end(), ends_of_ranks.begin());
  }


  int
  Meshes::tree_at(const NodeIndex &corner) const
  {
    const auto [i, j, k] = corner;
    return (k / tree_width * (lattice.ny / tree_width) + j / tree_width) *
             (lattice.nx / tree_width) +
           i / tree_width;
  }


  Meshes::Triangulation::cell_iterator
  Meshes::pressure_cell_at(const NodeIndex &corner) const
  {
    Triangulation::cell_iterator cell(&pressure_mesh, 0, tree_at(corner));
    for (int width = tree_width / 2; cell->has_children(); width /= 2)
      cell = cell->child(child_at(corner, width));
    return cell;
  }


  int
  Meshes::owner_at(const NodeIndex &corner) const
  {
    // The curve takes the trees in turn, and in each cell its children.
    std::uint64_t place =
      pressure_mesh
        .get_coarse_cell_to_p4est_tree_permutation()[tree_at(corner)];
    for (int width = tree_width / 2; width > 1; width /= 2)
      place = 8 * place + child_at(corner, width);
    return int(
      std::upper_bound(ends_of_ranks.begin(), ends_of_ranks.end(), place) -
      ends_of_ranks.begin());
  }
} // namespace OldroydSpheres::internal
