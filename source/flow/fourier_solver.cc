#include <oldroyd_spheres/flow/convergence.h>
#include <oldroyd_spheres/flow/fourier_solver.h>
#include <oldroyd_spheres/flow/sphere_preconditioner.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  FourierSolver::FourierSolver(const Discretization &discretization,
                               const double          tolerance)
    : discretization(discretization)
    , tolerance(tolerance)
    , exchange(discretization.nodes)
    , whole(discretization.lattice, discretization.communicator)
    , points(discretization.lattice, discretization.communicator)
    , exact(discretization.lattice, discretization.communicator)
  {
    std::vector<int> all_rows(
      share_rows(discretization.lattice, discretization.communicator).n_items);
    std::iota(all_rows.begin(), all_rows.end(), 0);
    whole.select_rows(all_rows);

    if (tolerance >= 1e-5)
      fast.emplace(discretization.lattice, discretization.communicator);
  }


  double
  FourierSolver::force_scale() const
  {
    const Lattice &lattice = discretization.lattice;
    return 1 / (viscosity * lattice.h * lattice.nx * lattice.ny);
  }


  const RowSpectrum<double> *
  FourierSolver::transform_force()
  {
    if (force == nullptr)
      return nullptr;

    const double scale = force_scale();
    exchange.fetch(*force);
    whole.transform([&](const int row, const std::array<double *, 3> &lines) {
      exchange.read(*force, row, scale, lines);
    });
    return &whole;
  }


  template <typename Number>
  PointVector
  FourierSolver::velocities_at_points(Pruned<Number>            &pruned,
                                      const RowSpectrum<Number> *body_force,
                                      const PointVector         &lambda)
  {
    // In some units, the values would leave the range of floats.
    const double size =
      std::is_same_v<Number, float> ?
        force_scale() * over_ranks(MPI_MAX,
                                   lambda.largest_entry(),
                                   discretization.communicator) :
        1;
    if (size == 0)
      return PointVector(lambda.size());

    points.spread(lambda, force_scale() / size, pruned.rows);
    pruned.stokes.solve({body_force, &pruned.rows}, pruned.rows);
    PointVector velocities = points.interpolate(pruned.rows);
    velocities *= size;
    return velocities;
  }


  unsigned int
  FourierSolver::iterate(const FlowProblem         &problem,
                         const RowSpectrum<double> *body_force,
                         SphereUnknowns            &x)
  {
    const SpherePreconditioner spheres(
      problem, discretization.lattice.h, tolerance, /* plain = */ false);
    spheres.balance(x);

    // The residual is the slip, K U - (ambient + J u).
    PointVector slip = velocities_at_points(exact, body_force, x.multipliers);
    slip.sadd(-1, -1, problem.ambient);
    problem.coupling.add_rigid_motion(x.velocities, slip);

    SphereUnknowns    z;
    double            residual  = spheres.precondition(slip, z);
    const double      reference = residual + spheres.reference_power(x);
    const Convergence convergence(tolerance, reference, 20000);

    // Extrapolation amplifies the error of a guess that is never corrected, up
    // to the tolerance. So only round-off may skip the first iteration.
    const Convergence at_once(std::min(tolerance, 1e-12), reference, 1);

    SphereUnknowns direction = z;
    unsigned int   iteration = 0;
    for (; !(iteration == 0 ? at_once : convergence)
              .is_reached(residual, iteration);
         ++iteration)
      {
        PointVector change =
          fast ?
            velocities_at_points<float>(*fast, nullptr, direction.multipliers) :
            velocities_at_points<double>(exact, nullptr, direction.multipliers);
        const double length =
          residual / over_ranks(MPI_SUM,
                                direction.multipliers * change +
                                  spheres.body_power(direction.velocities),
                                discretization.communicator);
        change *= -1;
        problem.coupling.add_rigid_motion(direction.velocities, change);

        x.sadd(1, length, direction);
        slip.sadd(1, length, change);

        const double earlier =
          std::exchange(residual, spheres.precondition(slip, z));
        direction.sadd(residual / earlier, 1, z);
      }

    // The last preconditioned residual is a good correction, and free. Motions
    // that cost no power, as without inertia, are only found here.
    x.sadd(1, 1, z);
    return iteration;
  }


  unsigned int
  FourierSolver::solve(const FlowProblem &problem,
                       SphereUnknowns    &x,
                       VectorField       &velocity)
  {
    force     = problem.force;
    viscosity = problem.viscosity;

    points.reinit(problem.coupling.points.stencils());
    exact.rows.select_rows(points.rows());
    exact.stokes.set_mass_coefficient(problem.mass_coefficient);
    if (fast && problem.coupling.partition()->n_bodies > 0)
      {
        fast->rows.select_rows(points.rows());
        fast->stokes.set_mass_coefficient(problem.mass_coefficient);
      }

    const RowSpectrum<double> *const body_force = transform_force();
    const unsigned int               n_iterations =
      problem.coupling.partition()->n_bodies == 0 ?
                      0 :
                      iterate(problem, body_force, x);
    multipliers = x.multipliers;

    points.spread(multipliers, force_scale(), exact.rows);
    exact.stokes.solve({body_force, &exact.rows}, whole);
    whole.transform_back(
      [&](const int row, const std::array<double *, 3> &lines) {
        exchange.write(velocity, row, lines);
      });
    exchange.deliver(velocity);
    return n_iterations;
  }


  ScalarField
  FourierSolver::pressure()
  {
    // The time loop never needs the pressure, so it is solved for on demand.
    points.spread(multipliers, force_scale(), exact.rows);
    exact.stokes.solve_for_pressure({transform_force(), &exact.rows}, whole);

    VectorField at_nodes;
    discretization.nodes.initialize(at_nodes);
    whole.transform_back(
      [&](const int row, const std::array<double *, 3> &lines) {
        exchange.write(at_nodes, row, lines);
      });
    exchange.deliver(at_nodes);
    at_nodes[0] *= viscosity / discretization.lattice.h;
    at_nodes[0].update_ghost_values();

    ScalarField result;
    discretization.pressure_nodes.initialize(result);
    discretization.restrict_to_pressure_mesh(at_nodes[0], result);
    return result;
  }
} // namespace OldroydSpheres::internal
