#pragma once

#include <oldroyd_spheres/base/both_sides_diffusion.h>
#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/discretization/discretization.h>
#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/batch_tensors.h>
#include <oldroyd_spheres/polymer/modes.h>

namespace OldroydSpheres::internal
{
  /** What is known of the flow during a step. */
  struct CarryingFlow
  {
    /** Less Couette flow, with ghosts: the last found, and the one before. */
    const VectorField &latest, &earlier;

    /** Of the latest u_x, for each plane. */
    const std::vector<double> &plane_means;

    /** The Couette flow, averaged over this step and over the last. */
    UndisturbedFlow walls, earlier_walls;

    /** The shear rate at the step's end, less that at its start. */
    double shear_change;

    /** See Disturbance::transport_speed(). */
    double speed;
  };

  /**
   * The choice of Method/Stencils: how the polymer is carried and stretched,
   * and how its stress becomes a force. Tensor fields have the scheme's layout.
   */
  class PolymerScheme
  {
  public:
    virtual ~PolymerScheme() = default;

    virtual const NodeMap &
    nodes() const = 0;

    /** The runs cover the owned nodes. None is longer than Run::max_length. */
    virtual unsigned int
    n_runs() const = 0;

    virtual const Segment &
    run(unsigned int number) const = 0;

    /** Copy the owned values from the velocity mesh, or to it. */
    virtual void
    from_mesh(const TensorField &on_mesh, TensorField &field) const = 0;

    virtual void
    to_mesh(const TensorField &field, TensorField &on_mesh) const = 0;

    /**
     * Begin a step by carrying each mode's factor, which has its ghosts, into
     * its result. @p spare may be overwritten. See Polymer for the @p
     * stiffnesses.
     */
    virtual void
    advect(const TimeStep            &step,
           const CarryingFlow        &flow,
           const std::vector<double> &stiffnesses,
           const TensorFields        &factors,
           TensorFields              &results,
           TensorField               &spare) = 0;

    /** The velocity gradient with which that step ends, for all modes. */
    virtual void
    find_gradient(unsigned int run, BatchGradients &gradient) const = 0;

    /** Complete the step for one run and mode. */
    virtual void
    stretch_and_relax(unsigned int          run,
                      unsigned int          mode,
                      const BatchGradients &gradient,
                      Tensors               C) const = 0;

    virtual BothSidesDiffusion
    added_viscosity(const TimeStep            &step,
                    const std::vector<double> &stiffnesses) const = 0;

    /** BothSidesDiffusion::instant, as soon as the step has begun. */
    virtual double
    instant_viscosity() const
    {
      return 0;
    }

    /** force = modulus (div stress, v). See BothSidesDiffusion::is_in_force. */
    virtual void
    write_force(TensorField &stress,
                double       modulus,
                double       added_viscosity,
                VectorField &force) = 0;
  };

  /** The paper's weak forms, of second order, on the velocity mesh itself. */
  std::unique_ptr<PolymerScheme>
  make_published_scheme(const Discretization    &discretization,
                        const Parameters::Fluid &fluid,
                        const Modes             &modes);

  /** Wide stencils along the fluid's paths, on whole rows of the same nodes. */
  std::unique_ptr<PolymerScheme>
  make_high_order_scheme(const Discretization    &discretization,
                         const Parameters::Fluid &fluid,
                         const Modes             &modes);
} // namespace OldroydSpheres::internal
