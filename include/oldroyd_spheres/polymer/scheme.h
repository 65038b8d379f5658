#pragma once

#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/step_limit.h>
#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/discretization/row_values.h>
#include <oldroyd_spheres/parameters/method_traits.h>
#include <oldroyd_spheres/polymer/batch_tensors.h>
#include <oldroyd_spheres/polymer/both_sides_diffusion.h>
#include <oldroyd_spheres/polymer/modes.h>

namespace OldroydSpheres::internal
{
  /** What is known of the flow during a step. */
  struct CarryingFlow
  {
    /** Less Couette flow, with ghosts: the last found, and the one before. */
    const VectorField &latest, &earlier;

    /** See Disturbance::advection_velocities(). */
    const RowValues &advection_velocities;

    /** The Couette flow, averaged over this step and over the last. */
    UndisturbedFlow walls, earlier_walls;

    /** The shear rate at the step's end, less that at its start. */
    double shear_change;

    /** See Disturbance::transport_speed(). */
    double speed;

    /** The share of a yield stress that each node has, at the step's start and
     * end. Null stands for all of it. */
    std::array<const ScalarField *, 2> yield_shares = {};
  };

  /** Explicit transport crosses at most one cell in each. */
  inline int
  count_sub_steps(const double courant_number)
  {
    constexpr double absurd = 1e4;
    if (!(courant_number < absurd))
      throw StepError("The fluid would cross more than 10,000 cells in one "
                      "step. Lower Time/Step.");
    return 1 + int(courant_number);
  }

  /**
   * The choice of Method/Stencils: how the polymer is carried and stretched.
   */
  class PolymerScheme
  {
  public:
    virtual ~PolymerScheme() = default;

    /**
     * Begin a step by carrying each mode's factor, which needs no ghosts. See
     * Polymer for the @p stiffnesses.
     */
    virtual void
    advect(const TimeStep            &step,
           const CarryingFlow        &flow,
           const std::vector<double> &stiffnesses,
           TensorFields              &factors) = 0;

    /** The velocity gradient with which that step ends, for all modes. */
    virtual void
    find_gradient(const NodeBatch &batch, BatchGradients &gradient) const = 0;

    /** Complete the step for one batch and mode. */
    virtual void
    stretch_and_relax(const NodeBatch      &batch,
                      unsigned int          mode,
                      const BatchGradients &gradient,
                      Tensors               C) const = 0;

    /** For the flow at the end of a second-order step, once all batches are
     * complete. */
    virtual BothSidesDiffusion
    added_viscosity(const TimeStep            &step,
                    const std::vector<double> &stiffnesses) = 0;

    /** That of StressSplit, for a second-order step of this size. */
    virtual double
    instant_viscosity(double /* step_size */) const
    {
      return 0;
    }

    /** The most cells that the fluid should cross in an automatic step. */
    virtual double
    courant_number() const
    {
      return unlimited;
    }
  };

  /** The paper's weak forms, of second order. */
  std::unique_ptr<PolymerScheme>
  make_published_scheme(const NodeLayout        &layout,
                        const Parameters::Fluid &fluid,
                        const Modes             &modes);

  /** Wide stencils along the fluid's paths. */
  std::unique_ptr<PolymerScheme>
  make_high_order_scheme(const NodeLayout        &layout,
                         const Parameters::Fluid &fluid,
                         const Modes             &modes,
                         const MethodTraits      &method);
} // namespace OldroydSpheres::internal
