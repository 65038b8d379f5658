#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/discretization/row_transfer.h>
#include <oldroyd_spheres/flow/velocity.h>

namespace OldroydSpheres::internal
{
  /**
   * The fluid's acceleration at the end of a step, as far as it is known before
   * the solve.
   *
   * Let U(z, t) be a plane's mean velocity along x, w = u - U the rest, and
   * D/Dt the rate of change that one sees when moving with the plane. Then
   *
   *     du/dt + u . grad u = Du/Dt + w_z dU/dz e_x + w . grad w.
   *
   * Du/Dt is a backward difference, for which earlier velocities are shifted
   * along with their planes. The other terms take a w that is extrapolated in
   * the same way. So only w limits the step, and not the speed of the walls.
   */
  class Inertia
  {
  public:
    explicit Inertia(const NodeMap &mesh);

    /**
     * Write minus the @p density times that acceleration, for each node's
     * volume. It lacks only the backward difference's term in the new
     * disturbance.
     */
    void
    write_force(const TimeStep        &step,
                const UndisturbedFlow &walls,
                const Disturbance     &current,
                const Disturbance     &earlier,
                double                 density,
                VectorField           &force);

  private:
    /** Fill `w` and `known` from the two velocities that they hold. */
    void
    follow_planes(const TimeStep        &step,
                  const UndisturbedFlow &walls,
                  const Disturbance     &current,
                  const Disturbance     &earlier);

    const WholeRows   layout;
    const RowTransfer transfer;
    VectorField       w;
    VectorField       known; ///< Of the acceleration.
  };

  /**
   * sum = factor (sum + w . grad w), of fourth order. @p w needs its padding
   * and ghosts.
   *
   * This takes the mean with div (w w), which conserves energy. Either form
   * alone can feed short waves, whose divergence the pressure mesh does not
   * see.
   */
  void
  add_convection(const WholeRows   &layout,
                 const Segment     &row,
                 const VectorField &w,
                 double             factor,
                 VectorField       &sum);

  /**
   * The longest step with which that explicit convection stays stable, for the
   * @p speed of Disturbance::Fluctuations.
   */
  double
  longest_step_for_convection(double speed,
                              double kinematic_viscosity,
                              double cell_size,
                              bool   is_second_order);
} // namespace OldroydSpheres::internal
