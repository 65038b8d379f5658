#pragma once

#include <oldroyd_spheres/base/channel.h>
#include <oldroyd_spheres/discretization/lattice.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * A Channel on the lattice: the share of the cube around each node that lies
   * on the fluid's side of the immersed walls. Bodies count as fluid.
   */
  class FluidRegion
  {
  public:
    FluidRegion(Channel walls, const Lattice &lattice);

    double
    share(const NodeIndex &node) const
    {
      return shares.empty() ? 1 : shares[place_of(node)];
    }

    /**
     * The share with which a row feels the mean pressure gradient, and counts
     * in the flow rate. A cylinder feels all of it, as a body does.
     */
    double
    driven_share(const NodeIndex &row) const
    {
      return channel.is_duct() ? share(row) : 1;
    }

    /** Of share times value, over @p n nodes along x. */
    double
    sum(const NodeIndex &first, const double *values, int n) const;

    const Channel channel;
    double        n_cells; ///< The fluid's volume, over h^3.

  private:
    std::size_t
    place_of(const NodeIndex &node) const
    {
      return std::size_t(node[2]) * width + node[1 - channel.axis()];
    }

    int                 width;
    std::vector<double> shares; ///< In one section, plane after plane.
  };
} // namespace OldroydSpheres::internal
