#pragma once

#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/discretization/stokes_coefficients.h>

#include <deal.II/base/table.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The exact Green's function of the discrete Stokes operator, from node to
   * node, in a periodic cube with unit viscosity and h = 1. The pressure mesh
   * repeats every two cells, so there are eight kinds of source node.
   */
  class GreensTable
  {
  public:
    /** For nodes up to @p reach cells apart in each direction. */
    GreensTable(int reach, const StokesCoefficients &stokes);

    /** The lower triangle of J Stokes^-1 J^T. */
    dealii::TransposeTable<float>
    mobility_matrix(const std::vector<PointStencil> &points) const;

  private:
    /** Velocity components by force components. */
    using Block = std::array<float, 9>;

    std::size_t
    index(int parity, int dx, int dy, int dz) const;

    /** The blocks from a node to another and to those that follow it in x. */
    const float *
    row(const NodeIndex &target, const NodeIndex &source) const;

    Block
    from_node(const PointStencil &target, const NodeIndex &source) const;

    Block
    between_surface_points(const PointStencil &target,
                           const PointStencil &source) const;

    Block
    between(const PointStencil &target, const PointStencil &source) const;

    int                reach;
    std::vector<float> values;
  };
} // namespace OldroydSpheres::internal
