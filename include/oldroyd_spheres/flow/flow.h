#pragma once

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

      /**
       * Acts on the change in velocity since the last step. That keeps an
       * explicit polymer stress stable, and leaves steady flows as they are.
       */
      double added_viscosity = 0;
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
