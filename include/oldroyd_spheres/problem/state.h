#pragma once

#include <oldroyd_spheres/contacts/contacts.h>
#include <oldroyd_spheres/coupling/coupling.h>
#include <oldroyd_spheres/flow/flow.h>
#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/polymer/polymer.h>
#include <oldroyd_spheres/problem/clock.h>
#include <oldroyd_spheres/problem/health_state.h>
#include <oldroyd_spheres/spheres/suspension.h>

namespace OldroydSpheres::internal
{
  /** The parts of a simulation, which between them hold its whole state. */
  struct State
  {
    using FieldVisitor = std::function<void(const NodalFields &)>;

    State(const Input &input, const Modes &modes, MPI_Comm communicator);

    /** Pass the spheres that have left this rank's tile to their new owners. */
    Repartition
    change_owners();

    /** Without a polymer or inertia, the next step needs no field at all. */
    bool
    has_fields() const
    {
      return polymer || parameters.fluid.has_inertia;
    }

    /** All but the fields, as the text of a SavedState. Only rank 0 gets it. */
    std::string
    save();

    /** Those that a checkpoint holds. */
    NodalFields
    fields();

    /** The reverse of save(), with the fields that @p read fills in. */
    void
    load(const Checkpoint &checkpoint, const FieldVisitor &read);

    const Parameters      &parameters;
    const NodeLayout       layout;
    Clock                  clock;
    Coupling               coupling;
    Contacts               contacts;
    Suspension             suspension;
    Flow                   flow;
    std::optional<Polymer> polymer; ///< A Newtonian fluid has none.

    /** The first warning of each kind that the steps so far have given. */
    std::map<std::string, std::string> warnings;

    PeakRates     peaks;
    StepReduction step_reduction;

    /** Of the last flow solve. */
    PointVector  multipliers;
    unsigned int n_iterations = 0;
  };
} // namespace OldroydSpheres::internal
