#pragma once

#include <oldroyd_spheres/coupling/coupling.h>
#include <oldroyd_spheres/films/films.h>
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
    using FieldVisitor = std::function<void(const NodalFields &)>;

    State(const Input                       &input,
          std::unique_ptr<ConstitutiveModel> model,
          MPI_Comm                           communicator);

    /** Take rank 0's, so that all ranks find the same points and touches. */
    void
    agree_on_centers();

    /** All but the fields, laid out as doc/checkpoints.md says. */
    std::string
    save();

    /** Let @p write see the fields that a checkpoint holds. */
    void
    save_fields(const FieldVisitor &write);

    /** The reverse of save(), with the fields that @p read fills in. */
    void
    load(const Checkpoint &checkpoint, const FieldVisitor &read);

    const Parameters      &parameters;
    const Discretization   discretization;
    Clock                  clock;
    Coupling               coupling;
    Suspension             suspension;
    Flow                   flow;
    Films                  films;
    std::optional<Polymer> polymer; ///< A Newtonian fluid has none.

    /** Of the last flow solve. */
    unsigned int n_iterations = 0;
  };
} // namespace OldroydSpheres::internal
