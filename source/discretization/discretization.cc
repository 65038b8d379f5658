#include <oldroyd_spheres/discretization/discretization.h>
#include <oldroyd_spheres/discretization/meshes.h>

namespace OldroydSpheres::internal
{
  Discretization::Discretization(const Lattice &lattice,
                                 MPI_Comm       communicator,
                                 const bool     keep_velocity_cells)
    : lattice(lattice)
    , communicator(communicator)
    , meshes(std::make_unique<Meshes>(lattice, communicator))
    , nodes(meshes->velocity_dofs, lattice)
    , pressure_nodes(meshes->pressure_dofs, lattice.coarsened())
    , runs(make_runs(nodes))
  {
    if (!keep_velocity_cells)
      {
        meshes->velocity_dofs.clear();
        meshes->velocity_mesh.clear();
      }
  }


  Discretization::~Discretization() = default;


  double
  Discretization::pressure_at(const ScalarField &pressure,
                              const NodeIndex   &node) const
  {
    // A velocity node lies midway between 1, 2, 4 or 8 pressure nodes.
    double sum   = 0;
    int    count = 0;
    for (int k = node[2] / 2; k <= (node[2] + 1) / 2; ++k)
      for (int j = node[1] / 2; j <= (node[1] + 1) / 2; ++j)
        for (int i = node[0] / 2; i <= (node[0] + 1) / 2; ++i, ++count)
          sum += pressure.local_element(pressure_nodes.local_index({i, j, k}));
    return sum / count;
  }


  void
  Discretization::restrict_to_pressure_mesh(const ScalarField &fine,
                                            ScalarField       &coarse) const
  {
    for (const Segment &segment : pressure_nodes.owned_segments())
      for (int n = 0; n < segment.length; ++n)
        {
          const NodeIndex &first = segment.first;
          const auto       at    = [&](const int k) {
            return fine.local_element(
              nodes.local_index({2 * (first[0] + n), 2 * first[1], k}));
          };
          const int k = 2 * first[2], inward = k == 0 ? 1 : -1;
          coarse.local_element(segment.offset + n) =
            lattice.is_interior(k) ? at(k) :
                                     2 * at(k + inward) - at(k + 2 * inward);
        }
    coarse.update_ghost_values();
  }
} // namespace OldroydSpheres::internal
