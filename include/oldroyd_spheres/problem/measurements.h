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

  /** The fluid's force and torque on each cylinder. */
  std::vector<ObstacleLoad>
  measure_obstacles(const State &state);

  /** What the polymer needs to know of the flow during @p step. */
  CarryingFlow
  measure_carrying_flow(const State &state, const TimeStep &step);
} // namespace OldroydSpheres::internal
