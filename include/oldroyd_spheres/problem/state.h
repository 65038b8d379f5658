#pragma once

#include <oldroyd_spheres/contacts/contacts.h>
#include <oldroyd_spheres/coupling/coupling.h>
#include <oldroyd_spheres/flow/flow.h>
#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/polymer/polymer.h>
#include <oldroyd_spheres/problem/clock.h>
#include <oldroyd_spheres/problem/health_state.h>
#include <oldroyd_spheres/spheres/suspension.h>
#include <oldroyd_spheres/viscosity/augmented_lagrangian.h>

namespace OldroydSpheres::internal
{
  /** The parts of a simulation, which between them hold its whole state. */
  struct State
  {
    State(const Input &input, const Modes &modes, MPI_Comm communicator);

    /** Pass the spheres that have left this rank's tile to their new owners. */
    Repartition
    change_owners();

    /** This rank's bodies, if the polymer in them is held at rest. */
    std::vector<Solid>
    rigid_interiors() const
    {
      return method.fills_bodies ? owned_solids(suspension.bodies) :
                                   std::vector<Solid>();
    }

    /** Those that a checkpoint holds. */
    NodalFields
    fields();

    /** The lowest with which the fluid resists at once. Collective. */
    double
    least_viscosity() const;

    /** The surfaces on which this rank's bodies have their multipliers. */
    std::vector<Solid>
    shells() const;

    /** Step 1: move the bodies, and all that goes with them. */
    void
    move_bodies(const TimeStep &step);


    /**
     * All else, in the order of doc/formats/checkpoint.md. Only rank 0 writes
     * all of it. When loading, the fields() come first.
     */
    void
    serialize(Archive &archive);

    /** Keep a copy in memory. */
    void
    back_up();

    /**
     * Return to that copy, but for what the run has learnt about its health.
     */
    void
    roll_back();

    const Parameters      &parameters;
    const MethodTraits     method;
    const NodeLayout       layout;
    Clock                  clock;
    Coupling               coupling;
    Contacts               contacts;
    Suspension             suspension;
    Flow                   flow;
    std::optional<Polymer> polymer; ///< A Newtonian fluid has none.

    /** Only a generalized Newtonian fluid has one. */
    std::optional<AugmentedLagrangian> viscous;

    /** For a polymer that has a yield stress: at the start of the step, and at
     * its end. */
    std::vector<BlurredLayers> yield_layers;

    HealthState health;

    /** Of the last flow solve. */
    PointVector  multipliers;
    unsigned int n_iterations = 0;

  private:
    std::map<std::string, std::string> warnings_backup;
  };
} // namespace OldroydSpheres::internal
