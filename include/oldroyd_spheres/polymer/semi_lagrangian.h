#pragma once

#include <oldroyd_spheres/polymer/remap.h>
#include <oldroyd_spheres/polymer/scheme.h>

#include <optional>

namespace OldroydSpheres::internal
{
  /**
   * Semi-Lagrangian transport: the fluid's paths over one step, and the
   * velocity at their two ends.
   *
   * Each row moves as a whole with its advection velocity, and what is left is
   * slow. Velocities are extrapolated in time along that motion, so nothing
   * depends on how fast the walls, or the spheres with them, cross the grid.
   */
  class SemiLagrangian
  {
  public:
    SemiLagrangian(const NodeLayout &layout, const MethodTraits &method);

    /**
     * With u the latest disturbance and d its change over the last step, set
     * `start` = u + start_trend d, and `end` = u + end_trend d, moved on.
     */
    void
    extrapolate(const TimeStep     &step,
                const CarryingFlow &flow,
                double              start_trend,
                double              end_trend);

    /** Find a batch's displacements, given the whole velocity's gradient L. */
    void
    trace(const NodeBatch &batch, const BatchGradients &L);

    /** Carry fields along the paths, once all batches are traced. */
    void
    advect(TensorFields &fields) const;

    /** The gradient of the rows' motion, less the walls' own shear rate. */
    Vector3
    mean_slope(const NodeIndex &row) const
    {
      return advection.slope(row);
    }

    /** Less Couette flow, with padding and ghosts. */
    const VectorField *start = nullptr;
    VectorField        end;

  private:
    const NodeLayout &layout;
    const RemapOrder  order;
    const int         shift_points;

    /** Holds `start`, unless that is just u. */
    VectorField extrapolated_start;

    /**
     * The velocity in mid-step less its row's, which trace() turns into the
     * distances that remap() takes.
     */
    VectorField residual;

    double                   step_size   = 0;
    double                   shear_rate  = 0;
    int                      n_sub_steps = 1;
    RowValues                advection;
    std::optional<RowShifts> shifts;
  };
} // namespace OldroydSpheres::internal
