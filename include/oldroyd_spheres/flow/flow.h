#pragma once

#include <oldroyd_spheres/base/added_viscosity.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/flow/flow_solver.h>
#include <oldroyd_spheres/flow/velocity.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /** The velocity through time, and step 2, which finds the next. */
  class Flow
  {
  public:
    /** What drives the fluid at the time of a solve. */
    struct Forcing
    {
      UndisturbedFlow undisturbed;

      /** Writes the polymer's force to its argument. It may be empty. */
      std::function<void(VectorField &)> write_force;

      AddedViscosity added_viscosity;
    };

    Flow(const Parameters &parameters, const Discretization &discretization);

    /** Find `next`, and return the number of iterations. */
    unsigned int
    solve(const Forcing  &forcing,
          const Coupling &coupling,
          RigidBodySystem bodies,
          SphereUnknowns &unknowns);

    /** Let `next` become `current`, and that `earlier`. */
    void
    accept();

    /** Of the last solve. */
    ScalarField
    pressure()
    {
      return solver->pressure();
    }

    Disturbance earlier, current, next;

    /** What the added viscosity left on the walls in the last solve. */
    double added_wall_stress = 0;

  private:
    /** Returns null if there is none. */
    const VectorField *
    assemble_force(const Forcing &forcing);

    const Discretization             &discretization;
    const double                      solvent_viscosity;
    const std::unique_ptr<FlowSolver> solver;
    VectorField                       force;
  };
} // namespace OldroydSpheres::internal
