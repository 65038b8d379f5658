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
    , solvent_viscosity(parameters.fluid.solvent_viscosity)
    , layout(layout)
    , density(parameters.fluid.inertial_density())
    , grad_div_over_solvent(method.grad_div * parameters.fluid.viscosity /
                            solvent_viscosity)

    , counts_foreseen(method.fills_bodies && !method.is_semi_lagrangian)
    , immersed_walls(layout.region.channel.has_immersed_walls() ?
                       std::make_unique<ImmersedWalls>(layout) :
                       nullptr)
    , solver(parameters.method.solver == Parameters::Method::Solver::uzawa ?
               make_uzawa_solver(layout,
                                 method.tolerance,
                                 method.grad_div > 0,
                                 immersed_walls.get()) :
               std::make_unique<FourierSolver>(layout,
                                               method.tolerance,
                                               immersed_walls.get(),
                                               grad_div_over_solvent,
                                               method.fills_bodies))
    , has_memory(parameters.fluid.has_inertia ||
                 !parameters.fluid.modes.empty())
  {
    if (parameters.fluid.has_inertia)
      inertia.emplace(layout, method.shift_points());
    if (immersed_walls)
      for (Disturbance *const velocity : {&earlier, &current, &next})
        velocity->wall_multipliers.resize(immersed_walls->size());
  }


  UndisturbedFlow
  Flow::with_lag(UndisturbedFlow steady, const TimeStep &step) const
  {
    if (!inertia)
      return steady;

    // Past immersed walls, the steady flow with the present flow rate stands
    // in.
    if (immersed_walls)
      steady.gradient_lag = step.size > 0 ? steady.pressure_gradient -
                                              steady.gradient_for(flow_rate()) :
                                            0;
    else if (step.size > 0)
      steady.advance_lag(step, density, current.walls, earlier.walls);
    else
      steady.lag.resize(layout.lattice.nz + 1);
    return steady;
  }


  StepLimit
  Flow::step_limit(const bool   is_second_order,
                   const double least_viscosity) const
  {
    if (!inertia)
      return {};

    // Viscosity alone keeps it stable up to the first step, whatever the grid.
    // Both have a margin of two.
    constexpr double courant_number = 0.5;
    const double     speed          = current.fluctuations.speed;
    const double     step =
      std::max(least_viscosity / density / (speed * speed),
               is_second_order ? courant_number * layout.lattice.h / speed : 0);
    return {sentence("the fluid's convection, which asks for ", step),
            step,
            2 * step,
            /* is_for_stability = */ true};
  }


  RowVisitor<double>
  Flow::total_force(const Forcing &forcing)
  {
    const double gradient    = forcing.undisturbed.set_flow_rate ?
                                 0 :
                                 forcing.undisturbed.pressure_gradient;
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
      const double drive =
        gradient * volume * layout.region.driven_share(row.first);
      for (int i = 0; i < row.length && drive != 0; ++i)
        force[0][i] -= drive;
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
    solvent_viscosity      = forcing.viscosity.value_or(solvent_viscosity);
    const double viscosity = solvent_viscosity + added;

    // Each node's mass, as the backward difference weighs its new velocity.
    const double             h = layout.lattice.h;
    const BackwardDifference difference(forcing.step);
    const double node_mass = density * h * h * h * difference.of_next;

    FlowProblem problem{
      viscosity,
      total_force(forcing),
      coupling.couette_velocities(forcing.undisturbed),
      coupling,
      std::move(bodies),
      {node_mass / (viscosity * h),
       grad_div_over_solvent * (solvent_viscosity / viscosity)},
      forcing.supported_power};
    if (counts_foreseen && added > 0)
      {
        problem.foreseen = coupling.J.interpolate(current.field);
        problem.foreseen.sadd(added / viscosity * (1 + trend),
                              added / viscosity * -trend,
                              coupling.J.interpolate(earlier.field));
      }

    problem.looseness            = forcing.looseness;
    const UndisturbedFlow &walls = forcing.undisturbed;
    if (immersed_walls)
      problem.wall_ambient = immersed_walls->couette_slip(walls);
    if (walls.set_flow_rate)
      problem.flow_rate = *walls.set_flow_rate -
                          walls.mean_velocity * layout.region.channel.area();

    WallUnknowns of_walls = guess_wall_unknowns(forcing.step);
    if (forcing.wants_pressure)
      layout.initialize(pressure);
    const unsigned int n_iterations =
      solver->solve(problem,
                    unknowns,
                    of_walls,
                    next.field,
                    forcing.wants_pressure ? &pressure : nullptr);

    next.walls            = walls;
    next.wall_multipliers = std::move(of_walls.multipliers);
    next.update();
    if (forcing.wants_pressure)
      complete_pressure();

    pressure_gradient = walls.set_flow_rate ? of_walls.pressure_gradient :
                                              walls.pressure_gradient;
    momentum_rate     = density * layout.lattice.size()[0] *
                    difference(flow_rate_of(next),
                               flow_rate_of(current),
                               flow_rate_of(earlier));

    added_wall_stress =
      added * (next.wall_slope() - (1 + trend) * current.wall_slope() +
               trend * earlier.wall_slope());

    if (forcing.is_shear_rate_unknown)
      added_wall_stress +=
        added * (walls.shear_rate - (1 + trend) * current.walls.shear_rate +
                 trend * earlier.walls.shear_rate);

    // The impulse of a jump, in the instant that crosses it, is left out.
    if (!forcing.step.crosses_jump)
      added_wall_stress += density * h * next.walls.height / 4 *
                           difference(next.walls.shear_rate,
                                      current.walls.shear_rate,
                                      earlier.walls.shear_rate);
    return n_iterations;
  }


  WallUnknowns
  Flow::guess_wall_unknowns(const TimeStep &step) const
  {
    WallUnknowns guess{current.wall_multipliers};
    const double ratio =
      step.previous_size > 0 ? step.size / step.previous_size : 0;
    guess.multipliers.sadd(1 + ratio, -ratio, earlier.wall_multipliers);
    return guess;
  }


  void
  Flow::complete_pressure()
  {
    add_grad_div_pressure(layout,
                          grad_div_over_solvent * solvent_viscosity,
                          next.field,
                          pressure[0]);
    if (immersed_walls)
      {
        double sum = 0;
        for (const auto &[first, offset, length] : layout.rows)
          sum +=
            layout.region.sum(first, pressure[0].begin() + offset, length) /
            (layout.lattice.is_interior(first[2]) ? 1 : 2);
        pressure[0].add(-over_ranks(MPI_SUM, sum, layout.communicator) /
                        layout.region.n_cells);
      }
    layout.update_ghosts(pressure);
  }


  double
  Flow::flow_rate_of(const Disturbance &velocity) const
  {
    return velocity.flow_rate() +
           velocity.walls.mean_velocity * layout.region.channel.area();
  }


  double
  Flow::flow_rate() const
  {
    return flow_rate_of(current);
  }


  std::vector<Vector6>
  Flow::cylinder_loads() const
  {
    return immersed_walls ?
             immersed_walls->cylinder_loads(current.wall_multipliers) :
             std::vector<Vector6>();
  }


  void
  Flow::start_at_rest(const UndisturbedFlow &walls)
  {
    const Lattice &lattice = layout.lattice;
    for (const auto &[first, offset, length] : layout.interior_rows)
      std::fill_n(next.field[0].begin() + offset,
                  length,
                  -walls.couette(lattice.height(first[2])) *
                    layout.region.driven_share(first));
    next.walls        = walls;
    pressure_gradient = walls.set_flow_rate ? 0 : walls.pressure_gradient;
    momentum_rate     = -pressure_gradient * layout.region.channel.volume();
    if (!immersed_walls)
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
    if (immersed_walls)
      for (Disturbance *const velocity : {&current, &earlier})
        immersed_walls->serialize(archive, velocity->wall_multipliers);
    if (archive.is_loading())
      {
        current.update();
        earlier.update();
      }
  }


  void
  Flow::back_up()
  {
    wall_backups       = {current.walls, earlier.walls};
    multiplier_backups = {current.wall_multipliers, earlier.wall_multipliers};
    for (unsigned int n = 0; n < fields().size(); ++n)
      field_backups[n].copy_from(*fields()[n]);
  }


  void
  Flow::roll_back()
  {
    current.walls            = wall_backups[0];
    earlier.walls            = wall_backups[1];
    current.wall_multipliers = multiplier_backups[0];
    earlier.wall_multipliers = multiplier_backups[1];
    for (unsigned int n = 0; n < fields().size(); ++n)
      field_backups[n].copy_to(*fields()[n]);
    current.update();
    earlier.update();
  }
} // namespace OldroydSpheres::internal
