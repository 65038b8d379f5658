#include <oldroyd_spheres/flow/convergence.h>
#include <oldroyd_spheres/flow/fourier_solver.h>
#include <oldroyd_spheres/flow/sphere_preconditioner.h>


namespace OldroydSpheres::internal
{
  namespace
  {
    /** Floats have the digits for an iteration to this tolerance. */
    constexpr double tightest_single_precision = 1e-5;

    /** A larger grad-div coefficient cancels too many of those digits. */
    constexpr double stiffest_single_precision = 200;

    /** Only a published body too large for a preconditioner comes near it. */
    constexpr unsigned int most_fourier_iterations = 20000;

    /** A relative residual that no iteration could improve. */
    constexpr double round_off = 1e-12;
  } // namespace


  FourierSolver::FourierSolver(const NodeLayout &layout, const double tolerance)
    : layout(layout)
    , tolerance(tolerance)
    , whole(layout.tiles)
    , exact(layout.tiles)
  {
    whole.select_rows(layout.interior_rows);
    if (tolerance >= tightest_single_precision)
      fast.emplace(layout.tiles);
  }


  double
  FourierSolver::force_scale(const FlowProblem &problem) const
  {
    const Lattice &lattice = layout.lattice;
    return 1 / (problem.viscosity * lattice.h * lattice.nx * lattice.ny);
  }


  const RowSpectrum<double> *
  FourierSolver::transform_force(const FlowProblem &problem)
  {
    if (!problem.force)
      return nullptr;

    whole.transform(
      [&](const Segment &row, const VectorRow<double> &force) {
        for (double *const component : force)
          std::fill_n(component, row.length, 0);
        problem.force(row, force);
      },
      force_scale(problem));
    return &whole;
  }


  template <typename Number>
  void
  FourierSolver::transform_multipliers(const FlowProblem   &problem,
                                       const PointVector   &lambda,
                                       const double         factor,
                                       RowSpectrum<Number> &rows) const
  {
    problem.coupling.J.spread<Number>(
      lambda, factor * force_scale(problem), [&](const auto &fill) {
        rows.transform(fill);
      });
  }


  template <typename Number>
  PointVector
  FourierSolver::velocities_at_points(const FlowProblem         &problem,
                                      Pruned<Number>            &pruned,
                                      const RowSpectrum<Number> *body_force,
                                      const PointVector         &lambda)
  {
    // In some units, the values would leave the range of floats.
    const double size =
      std::is_same_v<Number, float> ?
        force_scale(problem) *
          over_ranks(MPI_MAX, lambda.largest_entry(), layout.communicator) :
        1;
    if (size == 0)
      return PointVector(lambda.size());

    transform_multipliers(problem, lambda, 1 / size, pruned.rows);
    pruned.stokes.solve({body_force, &pruned.rows}, pruned.rows);
    PointVector velocities = problem.coupling.J.interpolate<Number>(
      [&](const auto &take) { pruned.rows.transform_back(take); });
    velocities *= size;
    return velocities;
  }


  unsigned int
  FourierSolver::iterate(const FlowProblem         &problem,
                         const RowSpectrum<double> *body_force,
                         SphereUnknowns            &x)
  {
    const SpherePreconditioner spheres(
      problem, layout.lattice.h, tolerance, /* plain = */ false);
    spheres.balance(x);

    // The residual is the slip, K U - (ambient + J u).
    PointVector slip =
      velocities_at_points(problem, exact, body_force, x.multipliers);
    slip.sadd(-1, -1, problem.ambient);
    problem.coupling.add_rigid_motion(x.velocities, slip);

    SphereUnknowns    z;
    double            residual  = spheres.precondition(slip, z);
    const double      reference = residual + spheres.reference_power(x);
    const Convergence convergence(
      tolerance, reference, most_fourier_iterations);

    // Extrapolation amplifies the error of a guess that is never corrected, up
    // to the tolerance. So only round-off may skip the first iteration.
    const Convergence at_once(std::min(tolerance, round_off), reference, 1);

    const bool is_fast =
      fast && problem.coefficients.grad_div <= stiffest_single_precision;
    SphereUnknowns direction = z;
    unsigned int   iteration = 0;
    for (; !(iteration == 0 ? at_once : convergence)
              .is_reached(residual, iteration);
         ++iteration)
      {
        PointVector change =
          is_fast ? velocities_at_points<float>(
                      problem, *fast, nullptr, direction.multipliers) :
                    velocities_at_points<double>(
                      problem, exact, nullptr, direction.multipliers);
        const double length =
          residual / over_ranks(MPI_SUM,
                                direction.multipliers * change +
                                  spheres.body_power(direction.velocities),
                                layout.communicator);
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
                       VectorField       &velocity,
                       Field<1> *const    pressure)
  {
    Assert(problem.viscosity > 0 && problem.coefficients.mass >= 0,
           dealii::ExcMessage("The Stokes operator must be positive."));

    const bool has_bodies = problem.coupling.partition()->n_bodies > 0;
    exact.rows.select_rows(problem.coupling.J.rows());
    exact.stokes.set_coefficients(problem.coefficients);
    if (fast && has_bodies)
      {
        fast->rows.select_rows(problem.coupling.J.rows());
        fast->stokes.copy_coefficients(exact.stokes);
      }

    const RowSpectrum<double> *const body_force = transform_force(problem);
    const unsigned int               n_iterations =
      has_bodies ? iterate(problem, body_force, x) : 0;

    transform_multipliers(problem, x.multipliers, 1, exact.rows);
    exact.stokes.solve({body_force, &exact.rows}, whole);
    whole.transform_back(
      [&](const Segment &row, const VectorRow<const double> &u) {
        for (unsigned int c = 0; c < 3; ++c)
          std::copy_n(u[c], row.length, velocity[c].begin() + row.offset);
      });

    if (pressure != nullptr)
      find_pressure(problem, *pressure);
    return n_iterations;
  }


  void
  FourierSolver::find_pressure(const FlowProblem &problem, Field<1> &pressure)
  {
    const double  scale = problem.viscosity / layout.lattice.h;
    double *const p     = pressure[0].begin();
    exact.stokes.solve_for_pressure({transform_force(problem), &exact.rows},
                                    whole);
    whole.transform_back(
      [&](const Segment &row, const VectorRow<const double> &values) {
        for (int i = 0; i < row.length; ++i)
          p[row.offset + i] = scale * values[0][i];
      });

    // The pressure is linear across the two velocity cells next to a wall.
    layout.exchange_ghosts(pressure);
    for (const auto &[first, offset, length] : layout.rows)
      for (int i = 0; i < length && !layout.lattice.is_interior(first[2]); ++i)
        p[offset + i] = 2 * p[layout.index(first, 0, 1) + i] -
                        p[layout.index(first, 0, 2) + i];
  }
} // namespace OldroydSpheres::internal
