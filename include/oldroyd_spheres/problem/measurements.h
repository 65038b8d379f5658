#pragma once

#include <oldroyd_spheres/output/flow_row.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** The force, torque and stresslet on each sphere, without lubrication. */
  std::vector<FluidLoad>
  measure_loads(const State &state, const PointVector &multipliers);

  /** The row of flow.csv for the present time. */
  FlowRow
  measure_flow(const State &state);

  /** How fast things change, with these loads on the spheres. */
  Clock::Pace
  measure_pace(const State &state, const std::vector<Vector6> &external_loads);

  /** What the polymer needs to know of the flow during @p step. */
  CarryingFlow
  measure_carrying_flow(const State &state, const TimeStep &step);
} // namespace OldroydSpheres::internal
