#pragma once

#include <oldroyd_spheres/discretization/neighbor_table.h>
#include <oldroyd_spheres/discretization/node_map.h>

namespace OldroydSpheres::internal
{
  class Meshes;

  /**
   * Where the unknowns live: FE_Q(1) velocity and conformation on the fine
   * mesh, FE_Q(1) pressure on the coarse one.
   */
  class Discretization
  {
  public:
    /**
     * The cells of the velocity mesh take more memory than all fields. Once
     * they have numbered its nodes, only an assembly of matrices needs them.
     */
    Discretization(const Lattice &lattice,
                   MPI_Comm       communicator,
                   bool           keep_velocity_cells = true);
    ~Discretization();

    /** A pressure, with its ghosts, at a node of an owned velocity cell. */
    double
    pressure_at(const ScalarField &pressure, const NodeIndex &node) const;

    /**
     * Recover a pressure from its values at the velocity nodes off the walls,
     * ghosts included.
     */
    void
    restrict_to_pressure_mesh(const ScalarField &fine,
                              ScalarField       &coarse) const;

    const Lattice                 lattice;
    MPI_Comm                      communicator;
    const std::unique_ptr<Meshes> meshes;
    const NodeMap                 nodes;
    const NodeMap                 pressure_nodes;
    const std::vector<Run>        runs;
  };
} // namespace OldroydSpheres::internal
