#include <oldroyd_spheres/flow/flow.h>

namespace OldroydSpheres::internal
{
  Flow::Flow(const Parameters &parameters, const Discretization &discretization)
    : earlier(discretization.nodes, parameters.fluid.has_inertia)
    , current(discretization.nodes, parameters.fluid.has_inertia)
    , next(discretization.nodes, parameters.fluid.has_inertia)
    , discretization(discretization)
    , solvent_viscosity(parameters.fluid.solvent_viscosity)
    , density(parameters.fluid.inertial_density())
    , solver(FlowSolver::create(parameters.method, discretization))
  {
    discretization.nodes.initialize(force);
    if (parameters.fluid.has_inertia)
      inertia.emplace(discretization.nodes);
  }


  UndisturbedFlow
  Flow::with_lag(UndisturbedFlow steady, const TimeStep &step) const
  {
    if (inertia && step.size > 0)
      steady.advance_lag(step, density, current.walls, earlier.walls);
    else if (inertia)
      steady.lag.resize(discretization.lattice.nz + 1);
    return steady;
  }


  const VectorField *
  Flow::assemble_force(const Forcing &forcing)
  {
    const double gradient      = forcing.undisturbed.pressure_gradient;
    const auto   write_inertia = [&](VectorField &field) {
      inertia.value().write_force(
        forcing.step, forcing.undisturbed, current, earlier, density, field);
    };
    if (forcing.write_force)
      forcing.write_force(force);
    else if (accelerates(forcing))
      write_inertia(force);
    else if (gradient != 0)
      force[0] = 0;
    else
      return nullptr;

    // The solve has yet to write `next`, which lends its storage.
    if (forcing.write_force && accelerates(forcing))
      {
        write_inertia(next.field);
        for (unsigned int c = 0; c < 3; ++c)
          force[c] += next.field[c];
      }

    // The mean pressure gradient acts as a uniform force, in the spheres too.
    const Lattice &lattice = discretization.lattice;
    if (gradient != 0)
      for (const Segment &segment : discretization.nodes.owned_segments())
        for (int i = 0;
             i < segment.length && lattice.is_interior(segment.first[2]);
             ++i)
          force[0].local_element(segment.offset + i) -=
            gradient * lattice.h * lattice.h * lattice.h;
    return &force;
  }


  unsigned int
  Flow::solve(const Forcing  &forcing,
              const Coupling &coupling,
              RigidBodySystem bodies,
              SphereUnknowns &unknowns)
  {
    // (solvent + added) A u - added A extrapolation - B^T p = ...  As the
    // extrapolation is itself free of divergence, its term just adds a share of
    // it to u.
    const auto [added, trend, is_in_force, instant] = forcing.added_viscosity;
    const bool   needs_extrapolation                = added > 0 && !is_in_force;
    const double viscosity  = solvent_viscosity + instant + added;
    const double of_current = added / viscosity * (1 + trend);
    const double of_earlier = added / viscosity * -trend;

    // Inertia resists each node's new velocity like a friction.
    const double             h = discretization.lattice.h;
    const BackwardDifference difference(forcing.step);
    const double friction = density * h * h * h * difference.of_next;

    FlowProblem problem{viscosity,
                        assemble_force(forcing),
                        coupling.couette_velocities(forcing.undisturbed),
                        coupling,
                        std::move(bodies),
                        friction / (viscosity * h),
                        forcing.supported_power};
    if (needs_extrapolation)
      {
        problem.ambient.sadd(
          1, of_current, coupling.points.interpolate(current.field));
        problem.ambient.sadd(
          1, of_earlier, coupling.points.interpolate(earlier.field));
        for (unsigned int c = 0; c < 3 && friction > 0; ++c)
          force[c].add(-friction * of_current,
                       current.field[c],
                       -friction * of_earlier,
                       earlier.field[c]);
      }

    const unsigned int n_iterations =
      solver->solve(problem, unknowns, next.field);

    if (needs_extrapolation)
      for (unsigned int c = 0; c < 3; ++c)
        {
          next.field[c].zero_out_ghost_values();
          next.field[c].add(
            of_current, current.field[c], of_earlier, earlier.field[c]);
        }
    has_solved = true;
    next.walls = forcing.undisturbed;
    next.update();
    added_wall_stress =
      (instant + added) *
      (next.wall_slope() - (1 + trend) * current.wall_slope() +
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
    const Lattice &lattice = discretization.lattice;
    for (const auto &[first, offset, length] :
         discretization.nodes.owned_segments())
      if (lattice.is_interior(first[2]))
        std::fill_n(next.field[0].begin() + offset,
                    length,
                    -walls.couette(lattice.height(first[2])));
    next.walls = walls;
    next.walls.hold_back(lattice.nz + 1);
    next.update();
  }


  ScalarField
  Flow::pressure()
  {
    if (has_solved)
      return solver->pressure();
    ScalarField zero;
    discretization.pressure_nodes.initialize(zero);
    return zero;
  }


  void
  Flow::accept()
  {
    earlier.swap(current);
    current.swap(next);
  }
} // namespace OldroydSpheres::internal
