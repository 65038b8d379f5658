#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/discretization/node_layout.h>

namespace OldroydSpheres::internal
{
  /**
   * The kernel spreads the multipliers of a body or an immersed wall over a few
   * cells. Across that layer, the stress rises from zero to its true value. A
   * fluid that thins would stiffen there, and so make the body larger by a cell
   * or so.
   *
   * So the law is asked at the true stress: the cell's own, divided by the
   * share W of the multipliers that lies behind the cell. The layer then has
   * the viscosity of the fluid beside it, and the body keeps its Newtonian
   * size.
   */
  class BlurredLayers
  {
  public:
    /** A viscosity law is asked in the cells, and a polymer's yield stress at
     * the nodes. */
    enum class Places
    {
      cells,
      nodes
    };

    BlurredLayers(const NodeLayout &layout, Places places);

    /** Each rank passes the surfaces on which its own bodies' multipliers lie.
     * Collective. */
    void
    place(std::vector<Solid> shells);

    /** W at each place. It is 1 in the open fluid. */
    ScalarField shares;

  private:
    const NodeLayout &layout;

    /** The cells of the immersed walls' layers and solids, and their W. */
    std::vector<std::pair<unsigned int, double>> of_walls;

    /** From a node to the place that has its index. */
    Vector3 offset;
  };
} // namespace OldroydSpheres::internal
