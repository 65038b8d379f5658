#pragma once

#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/discretization/discretization.h>

#include <deal.II/lac/vector.h>

namespace dealii::Particles
{
  template <int, int>
  class ParticleHandler;
}

namespace OldroydSpheres::internal
{
  /** A force or a velocity at each multiplier point, alike on all ranks. */
  using PointVector = dealii::Vector<double>;

  /**
   * The points at which the fluid must move rigidly. Each lives in a
   * ParticleHandler, on the rank that owns its cell, and that rank applies its
   * row of the interpolation J.
   */
  class MultiplierPoints
  {
  public:
    struct Point
    {
      Vector3 position; ///< It may lie outside the periodic box.
      bool    is_node;
    };

    explicit MultiplierPoints(const Discretization &discretization);
    ~MultiplierPoints();

    /** Replace all points. Every rank passes the same list. */
    void
    place(const std::vector<Point> &points);

    /** J u, for a field with its ghosts. The walls' nodes count as zero. */
    PointVector
    interpolate(const VectorField &field) const;

    /** Add J^T lambda to a field's owned nodes. Its ghosts are cleared. */
    void
    spread(const PointVector &forces, VectorField &field) const;

    /** All ranks' stencils, for a solver that has a layout of its own. */
    std::vector<PointStencil>
    gather_stencils() const;

  private:
    /** Call visit(number, coordinates, is_node) for this rank's points. */
    template <typename Visitor>
    void
    for_each_particle(const Visitor &visit) const;

    /** Call visit(number, local index, weight) for each entry of J. */
    template <typename Visitor>
    void
    for_each_entry(const Visitor &visit) const;

    const Discretization                                     &discretization;
    std::unique_ptr<dealii::Particles::ParticleHandler<3, 3>> particles;
    unsigned int                                              n_points = 0;
  };
} // namespace OldroydSpheres::internal
