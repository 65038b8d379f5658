#pragma once

#include <oldroyd_spheres/base/step_limit.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/discretization/extra_stress.h>
#include <oldroyd_spheres/flow/flow_solver.h>
#include <oldroyd_spheres/flow/immersed_walls.h>
#include <oldroyd_spheres/flow/inertia.h>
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

      /** The polymer's. It may be null. */
      const ExtraStress *stress = nullptr;

      /** For the inertia. A step of size zero goes without. */
      TimeStep step;

      /**
       * What this rank's loads would dissipate on lone spheres, if contacts may
       * bear them. It keeps the solver's tolerance from vanishing in a bed.
       */
      double supported_power = 0;

      /** The steps never need it, so it is only found for output. */
      bool wants_pressure = false;

      /** In place of the solvent's, with a grad-div term in proportion. */
      std::optional<double> viscosity = {};

      /** If so, the polymer has only seen a guess of it, as of the velocity. */
      bool is_shear_rate_unknown = false;

      double looseness = 1; ///< See FlowProblem.
    };

    Flow(const Parameters   &parameters,
         const MethodTraits &method,
         const NodeLayout   &layout);

    /** A @p steady flow, with the lag that inertia gives it in this step. */
    UndisturbedFlow
    with_lag(UndisturbedFlow steady, const TimeStep &step) const;

    /** That of the explicit convection, if there is inertia. */
    StepLimit
    step_limit(bool is_second_order, double least_viscosity) const;

    /** Find `next`, and return the number of iterations. */
    unsigned int
    solve(const Forcing  &forcing,
          const Coupling &coupling,
          RigidBodySystem bodies,
          SphereUnknowns &unknowns);

    /** In place of a solve: let `next` be a fluid at rest between the walls. */
    void
    start_at_rest(const UndisturbedFlow &walls);

    /** Let `next` become `current`, and that `earlier`. */
    void
    accept();

    /** Those that the next step needs: none, without a polymer or inertia. */
    std::vector<VectorField *>
    fields();

    /** All else. When loading, the fields() come first. */
    void
    serialize(Archive &archive);

    void
    back_up();

    void
    roll_back();

    /** What the fluid exerts on each cylinder through the grid, at present.
     * Collective. */
    std::vector<Vector6>
    cylinder_loads() const;

    /** The present one, the walls' motion included. */
    double
    flow_rate() const;

    Disturbance earlier, current, next;

    /** That of the last solve. */
    double solvent_viscosity;

    /** The mean dp/dx in the last solve, whether it was set or found. */
    double pressure_gradient = 0;

    /** The rate at which that solve changed the fluid's momentum along x. */
    double momentum_rate = 0;

    /** Of the last solve that wanted it, with ghosts. Empty before that. */
    Field<1> pressure;

    /**
     * What the polymer's implicit viscosity and the inertia of the half cell at
     * each wall left on the walls in the last solve.
     */
    double added_wall_stress = 0;

  private:
    /** The polymer's, that of inertia, and that of the mean pressure gradient.
     */
    RowVisitor<double>
    total_force(const Forcing &forcing);

    /** From the multipliers of the last two velocities. */
    WallUnknowns
    guess_wall_unknowns(const TimeStep &step) const;

    /** Complete the solver's, and give it a mean of zero in the channel. */
    void
    complete_pressure();

    double
    flow_rate_of(const Disturbance &velocity) const;

    const NodeLayout &layout;
    const double      density;
    const double      grad_div_over_solvent;

    /** See FlowProblem::foreseen. The published method has always counted it.
     */
    const bool counts_foreseen;

    const std::unique_ptr<const ImmersedWalls>
                                      immersed_walls; ///< It may be null.
    const std::unique_ptr<FlowSolver> solver;
    std::optional<Inertia>            inertia;
    const bool                        has_memory;

    /** Of `current` and `earlier`. */
    std::array<FieldBackup<3>, 2>  field_backups;
    std::array<UndisturbedFlow, 2> wall_backups;
    std::array<PointVector, 2>     multiplier_backups;
  };
} // namespace OldroydSpheres::internal
