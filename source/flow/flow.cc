#include <oldroyd_spheres/flow/flow.h>

namespace OldroydSpheres::internal
{
  Flow::Flow(const Parameters &parameters, const Discretization &discretization)
    : earlier(discretization.nodes)
    , current(discretization.nodes)
    , next(discretization.nodes)
    , discretization(discretization)
    , solvent_viscosity(parameters.fluid.solvent_viscosity)
    , solver(FlowSolver::create(parameters.method, discretization))
  {
    discretization.nodes.initialize(force);
  }


  const VectorField *
  Flow::assemble_force(const Forcing &forcing)
  {
    const double gradient = forcing.undisturbed.pressure_gradient;
    if (forcing.write_force)
      forcing.write_force(force);
    else if (gradient != 0)
      force[0] = 0;
    else
      return nullptr;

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
    // (solvent + added) A u - added A forecast - B^T p = ...  As the forecast
    // is itself free of divergence, its term just adds a share of it to u.
    const auto [added, trend, is_in_force, instant] = forcing.added_viscosity;
    const bool   needs_forecast                     = added > 0 && !is_in_force;
    const double viscosity  = solvent_viscosity + instant + added;
    const double of_current = added / viscosity * (1 + trend);
    const double of_earlier = added / viscosity * -trend;

    FlowProblem problem{viscosity,
                        assemble_force(forcing),
                        coupling.couette_velocities(forcing.undisturbed),
                        coupling,
                        std::move(bodies)};
    if (needs_forecast)
      {
        problem.ambient.sadd(
          1, of_current, coupling.points.interpolate(current.field));
        problem.ambient.sadd(
          1, of_earlier, coupling.points.interpolate(earlier.field));
      }

    const unsigned int n_iterations =
      solver->solve(problem, unknowns, next.field);

    if (needs_forecast)
      for (unsigned int c = 0; c < 3; ++c)
        {
          next.field[c].zero_out_ghost_values();
          next.field[c].add(
            of_current, current.field[c], of_earlier, earlier.field[c]);
        }
    next.update();
    added_wall_stress =
      (instant + added) *
      (next.wall_slope() - (1 + trend) * current.wall_slope() +
       trend * earlier.wall_slope());
    return n_iterations;
  }


  void
  Flow::accept()
  {
    earlier.swap(current);
    current.swap(next);
  }
} // namespace OldroydSpheres::internal
