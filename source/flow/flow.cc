#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/flow/flow.h>
#include <oldroyd_spheres/flow/fourier_solver.h>
#include <oldroyd_spheres/flow/grad_div_pressure.h>
#include <oldroyd_spheres/flow/uzawa_solver.h>

namespace OldroydSpheres::internal
{
  Flow::Flow(const Parameters   &parameters,
             const MethodTraits &method,
             const NodeLayout   &layout)
    : earlier(layout, parameters.fluid.has_inertia)
    , current(layout, parameters.fluid.has_inertia)
    , next(layout, parameters.fluid.has_inertia)
    , layout(layout)
    , solvent_viscosity(parameters.fluid.solvent_viscosity)
    , density(parameters.fluid.inertial_density())
    , grad_div(method.grad_div * parameters.fluid.viscosity)

    , counts_foreseen(method.fills_bodies && !method.is_semi_lagrangian)
    , solver(parameters.method.solver == Parameters::Method::Solver::uzawa ?
               make_uzawa_solver(layout, method.tolerance, grad_div > 0) :
               std::make_unique<FourierSolver>(layout, method.tolerance))
    , has_memory(parameters.fluid.has_inertia ||
                 !parameters.fluid.modes.empty())
  {
    if (parameters.fluid.has_inertia)
      inertia.emplace(layout, method.shift_points());
  }


  UndisturbedFlow
  Flow::with_lag(UndisturbedFlow steady, const TimeStep &step) const
  {
    if (inertia && step.size > 0)
      steady.advance_lag(step, density, current.walls, earlier.walls);
    else if (inertia)
      steady.lag.resize(layout.lattice.nz + 1);
    return steady;
  }


  StepLimit
  Flow::step_limit(const bool is_second_order) const
  {
    if (!inertia)
      return {};

    // Viscosity alone keeps it stable up to the first step, whatever the grid.
    // Both have a margin of two.
    constexpr double courant_number = 0.5;
    const double     speed          = current.fluctuations.speed;
    const double     step =
      std::max(solvent_viscosity / density / (speed * speed),
               is_second_order ? courant_number * layout.lattice.h / speed : 0);
    return {sentence("the fluid's convection, which asks for ", step),
            step,
            2 * step,
            /* is_for_stability = */ true};
  }


  RowVisitor<double>
  Flow::total_force(const Forcing &forcing)
  {
    const double gradient    = forcing.undisturbed.pressure_gradient;
    const double volume      = std::pow(layout.lattice.h, 3);
    const bool   accelerates = inertia && forcing.step.size > 0;
    if (accelerates)
      inertia->begin_step(forcing.step, forcing.undisturbed, current, earlier);
    else if (forcing.stress == nullptr && gradient == 0)
      return {};

    return [=, &forcing](const Segment &row, const VectorRow<double> &force) {
      if (forcing.stress != nullptr)
        forcing.stress->add_force(row, force);
      if (accelerates)
        inertia->add_force(row, density * volume, force);

      // The mean pressure gradient acts as a uniform force, in the spheres too.
      for (int i = 0; i < row.length && gradient != 0; ++i)
        force[0][i] -= gradient * volume;
    };
  }


  unsigned int
  Flow::solve(const Forcing  &forcing,
              const Coupling &coupling,
              RigidBodySystem bodies,
              SphereUnknowns &unknowns)
  {
    const double added =
      forcing.stress != nullptr ? forcing.stress->viscosity() : 0;
    const double trend =
      forcing.stress != nullptr ? forcing.stress->trend() : 0;
    const double viscosity = solvent_viscosity + added;

    // Each node's mass, as the backward difference weighs its new velocity.
    const double             h = layout.lattice.h;
    const BackwardDifference difference(forcing.step);
    const double node_mass = density * h * h * h * difference.of_next;

    FlowProblem problem{viscosity,
                        total_force(forcing),
                        coupling.couette_velocities(forcing.undisturbed),
                        coupling,
                        std::move(bodies),
                        {node_mass / (viscosity * h), grad_div / viscosity},
                        forcing.supported_power};
    if (counts_foreseen && added > 0)
      {
        problem.foreseen = coupling.J.interpolate(current.field);
        problem.foreseen.sadd(added / viscosity * (1 + trend),
                              added / viscosity * -trend,
                              coupling.J.interpolate(earlier.field));
      }

    if (forcing.wants_pressure)
      layout.initialize(pressure);
    const unsigned int n_iterations =
      solver->solve(problem,
                    unknowns,
                    next.field,
                    forcing.wants_pressure ? &pressure : nullptr);

    next.walls = forcing.undisturbed;
    next.update();
    if (forcing.wants_pressure)
      {
        add_grad_div_pressure(layout, grad_div, next.field, pressure[0]);
        layout.update_ghosts(pressure);
      }

    added_wall_stress =
      added * (next.wall_slope() - (1 + trend) * current.wall_slope() +
               trend * earlier.wall_slope());

    // The impulse of a jump, in the instant that crosses it, is left out.
    if (!forcing.step.crosses_jump)
      added_wall_stress += density * h * next.walls.height / 4 *
                           difference(next.walls.shear_rate,
                                      current.walls.shear_rate,
                                      earlier.walls.shear_rate);
    return n_iterations;
  }


  void
  Flow::start_at_rest(const UndisturbedFlow &walls)
  {
    const Lattice &lattice = layout.lattice;
    for (const auto &[first, offset, length] : layout.interior_rows)
      std::fill_n(next.field[0].begin() + offset,
                  length,
                  -walls.couette(lattice.height(first[2])));
    next.walls = walls;
    next.walls.hold_back(lattice.nz + 1);
    next.update();
  }


  void
  Flow::accept()
  {
    earlier.swap(current);
    current.swap(next);
  }


  std::vector<VectorField *>
  Flow::fields()
  {
    if (has_memory)
      return {&current.field, &earlier.field};
    return {};
  }


  void
  Flow::serialize(Archive &archive)
  {
    archive(current.walls, earlier.walls);
    if (archive.is_loading())
      {
        current.update();
        earlier.update();
      }
  }


  void
  Flow::back_up()
  {
    wall_backups = {current.walls, earlier.walls};
    for (unsigned int n = 0; n < fields().size(); ++n)
      field_backups[n].copy_from(*fields()[n]);
  }


  void
  Flow::roll_back()
  {
    current.walls = wall_backups[0];
    earlier.walls = wall_backups[1];
    for (unsigned int n = 0; n < fields().size(); ++n)
      field_backups[n].copy_to(*fields()[n]);
    current.update();
    earlier.update();
  }
} // namespace OldroydSpheres::internal
