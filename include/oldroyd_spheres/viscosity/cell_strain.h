#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>
#include <oldroyd_spheres/polymer/symmetric.h>

namespace OldroydSpheres::internal
{
  /**
   * The rate of strain E in a velocity cell, with so many components that the
   * Newtonian operator of StokesCoefficients is the sum of |E|^2 over the
   * cells. So |E| is the shear rate, and a viscosity that is the same
   * everywhere gives just the Newtonian results.
   *
   * With G the gradient in the cell's middle, they are
   * - 0 to 2: sqrt(2) G_ii + c tr G, where c adds the grad-div term;
   * - 3 to 5: G_ij + G_ji, for xy, xz and yz;
   * - 6 to 17: what G varies by within the cell. These *hourglass* modes vanish
   * with h, but would otherwise meet no resistance.
   *
   * A cell has the index of the node at its lowest corner.
   */
  class CellStrain
  {
  public:
    static constexpr unsigned int n_components = 18;
    static constexpr unsigned int xz           = 4;

    /** E, or a stress that does work on it, in a batch of cells. */
    using Batch = std::array<BatchValues, n_components>;

    /** The @p grad_div coefficient must be at least 1. */
    CellStrain(const NodeLayout &layout, double grad_div);

    /** That of a @p velocity with ghosts, plus a simple shear. */
    void
    evaluate(const NodeBatch   &cells,
             const VectorField &velocity,
             double             shear_rate,
             Batch             &E) const;

    /** Add -h^3 E^T stress to the nodes, ghosts and padding included. */
    void
    add_force(const NodeBatch &cells,
              const Batch     &stress,
              VectorField     &force) const;

    /** The tensor that the first six components of a stress stand for. */
    Symmetric
    tensor_of(const std::array<double, 6> &stress) const;

  private:
    const NodeLayout &layout;
    const double      c;
  };
} // namespace OldroydSpheres::internal
