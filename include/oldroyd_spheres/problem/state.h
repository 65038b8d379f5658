#pragma once

#include <oldroyd_spheres/coupling/coupling.h>
#include <oldroyd_spheres/flow/flow.h>
#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/polymer/polymer.h>
#include <oldroyd_spheres/problem/clock.h>
#include <oldroyd_spheres/spheres/suspension.h>

namespace OldroydSpheres::internal
{
  /** The parts of a simulation, which between them hold its whole state. */
  struct State
  {
    State(const Parameters                  &parameters,
          std::unique_ptr<ConstitutiveModel> model,
          MPI_Comm                           communicator);

    /** All but the fields, laid out as doc/checkpoints.md says. */
    std::string
    save();

    /** The fields that a checkpoint holds. */
    NodalFields
    fields();

    /** The reverse of save(). Call it once fields() are filled. */
    void
    load(const std::string &bytes);

    const Parameters      &parameters;
    const Discretization   discretization;
    Clock                  clock;
    Coupling               coupling;
    Suspension             suspension;
    Flow                   flow;
    std::optional<Polymer> polymer; ///< A Newtonian fluid has none.

    /** Of the last flow solve. */
    unsigned int n_iterations = 0;
  };
} // namespace OldroydSpheres::internal
