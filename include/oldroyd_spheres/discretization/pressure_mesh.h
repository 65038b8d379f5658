#pragma once

#include <oldroyd_spheres/discretization/tiles.h>

#include <deal.II/distributed/fully_distributed_tria.h>

namespace OldroydSpheres::internal
{
  /**
   * The coarse mesh, distributed as the Tiles are. Each rank builds only its
   * own cells and a layer of ghosts, so that any numbers of cells cost the
   * same.
   */
  class PressureMesh
    : public dealii::parallel::fullydistributed::Triangulation<3>
  {
  public:
    explicit PressureMesh(const Tiles &tiles);

    /** An owned cell, by the pressure node at its lowest corner. */
    cell_iterator
    cell_at(const NodeIndex &corner) const;

  private:
    /** The block of cells that this rank has. */
    NodeIndex first = {}, count = {};
  };
} // namespace OldroydSpheres::internal
