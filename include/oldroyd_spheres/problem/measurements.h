#pragma once

#include <oldroyd_spheres/output/columns.h>
#include <oldroyd_spheres/output/flow_row.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** The force, torque and stresslet on owned spheres, without lubrication. */
  PerBody<FluidLoad>
  measure_loads(const State &state, const PerBody<Vector6> &velocities);

  /** The row of flow.csv for the present time. */
  FlowRow
  measure_flow(const State &state);

  /** The mean of sigma_xz over a slit's walls, for the last flow solve. See
   * Contacts::State for the force. */
  double
  wall_stress(const State       &state,
              const Disturbance &velocity,
              const PointVector &multipliers,
              double             force_in_gaps);

  /** What each owned body adds to the integral of the stress, in place of the
   * fictitious fluid. */
  std::vector<Matrix3>
  body_stresses(const State &state);

  /** The fluid's force and torque on each cylinder. */
  std::vector<ObstacleLoad>
  measure_obstacles(const State &state);

  /** What the polymer needs to know of the flow during @p step. */
  CarryingFlow
  measure_carrying_flow(const State &state, const TimeStep &step);
} // namespace OldroydSpheres::internal
