#pragma once

#include <oldroyd_spheres/base/region.h>
#include <oldroyd_spheres/discretization/fields.h>
#include <oldroyd_spheres/discretization/lattice.h>

#include <memory>
#include <vector>

namespace OldroydSpheres::internal
{
  struct DoFs;


  /** Nodes that follow each other both along x and in a rank's vectors. */
  struct Segment
  {
    NodeIndex    first;
    unsigned int offset; ///< The first node's local index.
    int          length;
  };

  /**
   * Which entry of a distributed vector belongs to which node of the lattice.
   *
   * A DoFHandler has separate unknowns on opposite periodic faces. Those on
   * the lower faces stand for both; their twins on the upper faces are
   * numbered last on each rank and never used.
   */
  class NodeMap
  {
  public:
    static constexpr unsigned int absent = -1;

    /** Renumbers the unknowns of @p dofs so that x runs fastest. */
    NodeMap(DoFs &dofs, const Lattice &lattice);

    /** Any other layout. The owned nodes come first in its vectors. */
    NodeMap(
      const Lattice                                             &lattice,
      std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner,
      std::vector<Segment>                                       owned,
      const std::vector<Segment>                                &ghosts);

    const Lattice &
    lattice() const
    {
      return grid;
    }

    MPI_Comm
    communicator() const
    {
      return partitioner->get_mpi_communicator();
    }

    /** This rank's nodes, in the order of their local indices. */
    const std::vector<Segment> &
    owned_segments() const
    {
      return owned;
    }

    /** The owned nodes have the local indices below this number. */
    unsigned int
    n_owned_nodes() const
    {
      return owned.empty() ? 0 : owned.back().offset + owned.back().length;
    }

    /** The owned and the ghost nodes. */
    const std::vector<Segment> &
    known_segments() const
    {
      return known;
    }

    /** The local index of a node or its periodic image, or `absent`. */
    unsigned int
    find(const NodeIndex &node) const;

    /** The same for a node that must be owned or a ghost. */
    unsigned int
    local_index(const NodeIndex &node) const;

    dealii::types::global_dof_index
    global_index(const NodeIndex &node) const
    {
      return partitioner->local_to_global(local_index(node));
    }

    /** The owned nodes in a ball. Their places are not wrapped. */
    std::vector<Segment>
    owned_in(const Ball &ball) const;

    /** Takes each ball to the ranks that may own nodes in it. Collective. */
    Route
    route_for(const std::vector<Ball> &balls) const;

    /** Size a field for these nodes and set it to zero. */
    void
    initialize(ScalarField &field) const
    {
      field.reinit(partitioner);
    }

    template <std::size_t n>
    void
    initialize(Field<n> &field) const
    {
      for (ScalarField &component : field)
        initialize(component);
    }

  private:
    /** The one of `known` that holds a wrapped node, or null. */
    const Segment *
    segment_of(const NodeIndex &node) const;

    /** Sort `known`, and find where its rows begin. */
    void
    index_rows();

    Lattice                                                    grid;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;

    std::vector<Segment> owned;
    std::vector<Segment> known; ///< Sorted by position.

    /** Where in `known` each row along x begins, from `first_row` on. */
    std::vector<unsigned int> row_start;
    int                       first_row = 0;
  };
} // namespace OldroydSpheres::internal
