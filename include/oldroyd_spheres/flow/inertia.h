#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/flow/velocity.h>

namespace OldroydSpheres::internal
{
  /**
   * The fluid's acceleration at the end of a step, as far as it is known before
   * the solve.
   *
   * Let U(y, z, t) be a row's advection velocity along x, w = u - U the rest,
   * and D/Dt the rate of change that one sees when moving with the row. Then
   *
   *     du/dt + u . grad u = Du/Dt + (w . grad U) e_x + w . grad w.
   *
   * Du/Dt is a backward difference, for which earlier velocities are shifted
   * along with their rows. The other terms take a w that is extrapolated in
   * the same way. So only w limits the step, and not the speed of the walls.
   */
  class Inertia
  {
  public:
    Inertia(const NodeLayout &layout, int shift_points);

    /** Take in the last two velocities, before add_force(). */
    void
    begin_step(const TimeStep        &step,
               const UndisturbedFlow &walls,
               const Disturbance     &current,
               const Disturbance     &earlier);

    /**
     * Add minus a node's @p mass times that acceleration to a row. It lacks
     * only the backward difference's term in the new disturbance.
     */
    void
    add_force(const Segment           &row,
              double                   mass,
              const VectorRow<double> &force) const;

  private:
    const NodeLayout &layout;
    const int         shift_points;
    VectorField       w;
    VectorField       known; ///< Of the acceleration, all but w . grad w.
  };


} // namespace OldroydSpheres::internal
