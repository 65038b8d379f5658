#pragma once

#include <oldroyd_spheres/discretization/lattice.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/fe_q.h>

namespace OldroydSpheres::internal
{
  /**
   * A name that light headers can declare. The declaration of DoFHandler itself
   * differs between builds of deal.II.
   */
  struct DoFs : dealii::DoFHandler<3>
  {
    using dealii::DoFHandler<3>::DoFHandler;
  };

  /**
   * The pressure mesh, and the velocity mesh that refines it once. A pressure
   * cell and its eight velocity cells belong to the same rank.
   */
  class Meshes
  {
  public:
    using Triangulation = dealii::parallel::distributed::Triangulation<3>;

    Meshes(const Lattice &lattice, MPI_Comm communicator);

    /**
     * The cell of the pressure mesh that holds the velocity cell with the
     * given lowest corner, or else its ancestor if that is another rank's.
     */
    Triangulation::cell_iterator
    pressure_cell_at(const NodeIndex &corner) const;

    /** The rank that owns that cell, wherever it is. */
    int
    owner_at(const NodeIndex &corner) const;

    Triangulation   pressure_mesh;
    Triangulation   velocity_mesh;
    dealii::FE_Q<3> element;
    DoFs            pressure_dofs;
    DoFs            velocity_dofs;

  private:
    int
    tree_at(const NodeIndex &corner) const;

    Lattice lattice;

    /** The edge of an unrefined cell, in velocity cells. */
    int tree_width;

    /** By rank, where its pressure cells end along p4est's curve. */
    std::vector<std::uint64_t> ends_of_ranks;
  };
} // namespace OldroydSpheres::internal
