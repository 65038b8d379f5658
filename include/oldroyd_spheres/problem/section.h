#pragma once

#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/polymer/polymer.h>

namespace OldroydSpheres::internal
{
  /** @file
   * A run's flow without bodies. That does not vary along the walls' axis, so
   * four cells along it do, and every rank can have the result. A plain slit
   * varies along neither x nor y. All of this is collective.
   */

  /** Add the UnitFlows to an input that has immersed walls, and the velocities
   * that follow. */
  void
  add_unit_flows(Input &input, MPI_Comm communicator);

  /** Each mode's C at the start: at rest, or in the steady flow without bodies
   * or inertia. */
  Polymer::ConformationAt
  initial_conformation(const Parameters &parameters,
                       const Modes      &modes,
                       MPI_Comm          communicator);
} // namespace OldroydSpheres::internal
