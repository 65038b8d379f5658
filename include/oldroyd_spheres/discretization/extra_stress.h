#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>

namespace OldroydSpheres::internal
{
  /**
   * The stress beyond the solvent's, as the flow solver takes it:
   *
   *     div tau = force + viscosity laplace u,
   *
   * where u is the velocity that is about to be found. Neither term is of any
   * use without the other.
   */
  class ExtraStress
  {
  public:
    virtual ~ExtraStress() = default;

    virtual double
    viscosity() const = 0;

    /** Integrated against each node's shape function, for a row off the walls.
     */
    virtual void
    add_force(const Segment &row, const VectorRow<double> &force) const = 0;

    /** The force takes the viscosity off again, at latest + trend (latest -
     * earlier). */
    virtual double
    trend() const = 0;
  };
} // namespace OldroydSpheres::internal
