#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/discretization/extra_stress.h>
#include <oldroyd_spheres/polymer/batch_tensors.h>
#include <oldroyd_spheres/polymer/both_sides_diffusion.h>

namespace OldroydSpheres::internal
{
  /**
   * Splits the polymer's stress tau into an explicit force and an implicit
   * viscosity. With u* an extrapolation of the velocity u, and E its rate of
   * strain,
   *
   *     div tau = div (tau - 2 instant E*) - added laplace u*
   *               + (instant + added) laplace u.
   *
   * Modes that relax within a step answer E* like the viscosity `instant`,
   * which thus becomes implicit. `added` is that of BothSidesDiffusion.
   */
  class StressSplit : public ExtraStress
  {
  public:
    /** The stress is kept in units of @p modulus. See stencils.h for the two
     * forces. */
    StressSplit(const NodeLayout &layout, double modulus, bool has_wide_force);

    /** Start anew. Each batch's stress() must then be set, and passed to
     * complete(). */
    void
    begin(double instant_viscosity);

    Tensors
    stress(const NodeBatch &batch)
    {
      return {values_of(explicit_stress, batch.offset)};
    }

    /** Take the instant part out, given the gradient of u*. */
    void
    complete(const NodeBatch &batch, const BatchGradients &gradient);

    /** Make the split ready for use. It holds for as long as u* does.
     * Collective. */
    void
    conclude(const BothSidesDiffusion &diffusion);

    double
    viscosity() const override
    {
      return instant + added.value;
    }

    void
    add_force(const Segment           &row,
              const VectorRow<double> &force) const override;

    double
    trend() const override
    {
      return added.trend;
    }

    /** The explicit stress's integral over each solid, whose edge is a @p ramp
     * of so many cells. */
    std::vector<Symmetric>
    integrals(const std::vector<Solid> &solids, double ramp) const;

    /** The shear stress that the force leaves on the walls, from
     * PolymerStatistics::near_walls. */
    double
    wall_stress(const std::array<double, 3> &near_walls) const;

  private:
    const NodeLayout &layout;
    const double      modulus;
    const bool        has_wide_force;

    TensorField        explicit_stress;
    double             instant = 0;
    BothSidesDiffusion added;

    mutable std::vector<double> scratch;
  };
} // namespace OldroydSpheres::internal
