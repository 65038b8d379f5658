#pragma once

#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/coupling/point_vector.h>
#include <oldroyd_spheres/coupling/torque_layer.h>
#include <oldroyd_spheres/discretization/node_layout.h>

namespace OldroydSpheres::internal
{
  /**
   * J, which interpolates a velocity at the multiplier points, and J^T, which
   * spreads their forces: <lambda, v> = lambda . J v in the paper's eq. (22).
   *
   * Both work row by row, so that the Fourier solver needs no field. Each rank
   * has a copy of the stencils that meet its rows, and exchanges their values
   * with the bodies' owners. All functions that take a sweep or a field, and
   * reinit(), are collective.
   */
  class Interpolation
  {
  public:
    /** Hands each of the rows() to a visitor. */
    template <typename Number>
    using Sweep = std::function<void(const RowVisitor<Number> &)>;

    explicit Interpolation(const NodeLayout &layout)
      : layout(layout)
      , crossings(layout.rows.size())
    {
    }

    /** A sphere's torque layer, and where its shell's points begin. */
    struct LayeredShell
    {
      std::shared_ptr<const TorqueLayer> layer;
      unsigned int                       first_point;
    };

    /** Each rank passes those of its own bodies: the points' stencils, and then
     * the layers'. */
    void
    reinit(const std::vector<PointStencil> &own_stencils,
           std::vector<LayeredShell>        own_shells = {});

    /** What the multipliers exert through each of those stencils. */
    PointVector
    forces_of_stencils(PointVector multipliers) const;

    /** This rank's rows that any point touches. None lies on a wall. */
    const std::vector<Segment> &
    rows() const
    {
      return touched_rows;
    }

    /** J u, for the u that the sweep shows. */
    template <typename Number>
    PointVector
    interpolate(const Sweep<const Number> &sweep) const;

    PointVector
    interpolate(const VectorField &u) const;

    /** Set the rows of the sweep to J^T (factor * forces). */
    template <typename Number>
    void
    spread(const PointVector   &forces,
           double               factor,
           const Sweep<Number> &sweep) const;

    /** Set a whole field to J^T forces. */
    void
    spread(const PointVector &forces, VectorField &field) const;

  private:
    /** Where a point's stencil meets a row. */
    struct Crossing
    {
      unsigned int point;
      int    first;  ///< Along x. The stencil may run over the end of the row.
      double weight; ///< The product of those in y and z.
    };

    const std::vector<Crossing> &
    crossings_of(const Segment &row) const
    {
      return crossings[layout.row_number(row.first[1], row.first[2])];
    }

    const NodeLayout &layout;

    Route                     to_rows;
    unsigned int              n_own_points = 0, n_own_stencils = 0;
    std::vector<LayeredShell> shells;

    std::vector<Segment> touched_rows;

    /** Each point's weights along x. */
    std::vector<std::array<double, 4>> along_x;

    /** By this rank's rows, touched or not. */
    std::vector<std::vector<Crossing>> crossings;
  };
} // namespace OldroydSpheres::internal
