#include <oldroyd_spheres/flow/convergence.h>
#include <oldroyd_spheres/flow/fourier_solver.h>
#include <oldroyd_spheres/flow/sphere_preconditioner.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Only a published body too large for a preconditioner comes near it. */
    constexpr unsigned int most_fourier_iterations = 20000;

    /** Floats have the digits for an iteration to this tolerance. */
    constexpr double tightest_single_precision = 1e-5;

    /** A relative residual that no iteration could improve. */
    constexpr double round_off = 1e-12;

    /** The @p unit times a power of two, or zero. Round-off does not lower it.
     */
    double
    rounded_down(const double value, const double unit)
    {
      return value > 0 ?
               unit *
                 std::exp2(std::floor(std::log2(value / unit) + round_off)) :
               0;
    }
  } // namespace


  /** The two conjugate gradients of one solve. */
  class FourierSolver::Iteration
  {
  public:
    Iteration(FourierSolver     &solver,
              const FlowProblem &problem,
              SphereUnknowns    &x,
              PointVector       &mu)
      : solver(solver)
      , problem(problem)
      , x(x)
      , mu(mu)
      , wall_inverse(solver.wall_preconditioner(problem))
    {
      solver.stokes.prepare(problem);
      if (problem.coupling.partition()->n_bodies > 0)
        spheres.emplace(problem,
                        solver.layout.lattice.h,
                        solver.tolerance,
                        /* plain = */ false);
    }

    /** Returns the number of iterations. */
    unsigned int
    run();

  private:
    Convergence
    convergence_for(const double reference) const
    {
      return {problem.looseness * solver.tolerance,
              reference,
              most_fourier_iterations};
    }

    double
    dot(const PointVector &a, const PointVector &b) const
    {
      return over_ranks(MPI_SUM, a * b, solver.layout.communicator);
    }

    double
    viscosity_times_h() const
    {
      return problem.viscosity * solver.layout.lattice.h;
    }

    /** The multipliers that remove most of a slip at the walls. */
    PointVector
    remove(PointVector wall_slip) const;

    /** Set wall_correction, and return its power. */
    double
    precondition_walls();

    /** Move the walls' multipliers alone. Returns whether they had to. */
    bool
    hold_walls(const Convergence &convergence);

    /** Move the bodies' unknowns, with the walls in their wake. */
    void
    hold_bodies(const Convergence &convergence, const Convergence &at_first);

    FourierSolver     &solver;
    const FlowProblem &problem;
    SphereUnknowns    &x;
    PointVector       &mu;

    const WallPreconditioner *const     wall_inverse;
    std::optional<SpherePreconditioner> spheres;

    /** The residuals: K U - (ambient + J u), and -(ambient + R u). */
    PointVelocities slip;

    /** Those, preconditioned, and their powers. */
    SphereUnknowns correction;
    PointVector    wall_correction;
    double         residual = 0, wall_residual = 0;

    unsigned int n_iterations = 0;
  };


  unsigned int
  FourierSolver::Iteration::run()
  {
    if (!spheres && wall_inverse == nullptr)
      return 0;
    if (spheres)
      spheres->balance(x);

    slip = solver.stokes.velocities({&x.multipliers, &mu});
    slip.walls.sadd(-1, -1, problem.wall_ambient);
    slip.bodies.sadd(-1, -1, problem.ambient);
    problem.coupling.add_rigid_motion(x.velocities, slip.bodies);

    // As for the bodies, a small share of the guess's norm sets the scale.
    constexpr double share_of_guess = 1e-3;
    if (wall_inverse != nullptr)
      hold_walls(convergence_for(precondition_walls() +
                                 share_of_guess * dot(mu, mu) *
                                   plain_mobility(problem.coefficients.mass) /
                                   viscosity_times_h()));

    if (spheres)
      {
        residual = spheres->precondition(slip.bodies, correction);
        const double      reference   = residual + spheres->reference_power(x);
        const Convergence convergence = convergence_for(reference);

        // Extrapolation amplifies the error of a guess that is never corrected,
        // up to the tolerance. So only round-off may skip the first iteration.
        hold_bodies(convergence,
                    {std::min(solver.tolerance, round_off),
                     reference,
                     most_fourier_iterations});
        while (wall_inverse != nullptr &&
               (precondition_walls(), hold_walls(convergence)))
          {
            residual = spheres->precondition(slip.bodies, correction);
            hold_bodies(convergence, convergence);
          }

        // The last preconditioned residual is a good correction, and free.
        // Motions that cost no power, as without inertia, are only found here.
        x.sadd(1, 1, correction);
      }
    mu.sadd(1, 1, wall_correction);
    return n_iterations;
  }


  PointVector
  FourierSolver::Iteration::remove(PointVector wall_slip) const
  {
    // The first slip is some thirty times below its reference, so the faint
    // waves seldom cost another iteration. Without them, a solve is far
    // cheaper.
    constexpr double faint_over_tolerance = 30, never_faint = 0.01;
    solver.walls->drop_faint_waves(
      wall_slip,
      std::min(faint_over_tolerance * solver.tolerance, never_faint));
    return wall_inverse->solve(std::move(wall_slip), viscosity_times_h());
  }


  double
  FourierSolver::Iteration::precondition_walls()
  {
    wall_correction      = remove(slip.walls);
    return wall_residual = dot(wall_correction, slip.walls);
  }


  bool
  FourierSolver::Iteration::hold_walls(const Convergence &convergence)
  {
    const unsigned int before = n_iterations;
    for (PointVector direction = wall_correction;
         !convergence.is_reached(wall_residual, n_iterations);
         ++n_iterations)
      {
        const PointVelocities change =
          solver.stokes.change_by({nullptr, &direction});
        const double earlier = wall_residual,
                     length  = earlier / dot(direction, change.walls);
        mu.sadd(1, length, direction);
        slip.add(-length, change);

        direction.sadd(precondition_walls() / earlier, 1, wall_correction);
      }
    return n_iterations > before;
  }


  void
  FourierSolver::Iteration::hold_bodies(const Convergence &convergence,
                                        const Convergence &at_first)
  {
    const unsigned int before = n_iterations;
    for (SphereUnknowns direction = correction;
         !(n_iterations == before ? at_first : convergence)
            .is_reached(residual, n_iterations);
         ++n_iterations)
      {
        PointVelocities change =
          solver.stokes.change_by({&direction.multipliers});
        PointVector reaction;
        if (wall_inverse != nullptr)
          {
            reaction = remove(change.walls);
            reaction *= -1;
            change.add(1, solver.stokes.change_by({nullptr, &reaction}));
          }
        const double length =
          residual / over_ranks(MPI_SUM,
                                direction.multipliers * change.bodies +
                                  spheres->body_power(direction.velocities),
                                solver.layout.communicator);

        x.sadd(1, length, direction);
        mu.sadd(1, length, reaction);
        change.bodies *= -1;
        problem.coupling.add_rigid_motion(direction.velocities, change.bodies);
        slip.bodies.sadd(1, length, change.bodies);
        slip.walls.sadd(1, -length, change.walls);

        const double earlier = std::exchange(
          residual, spheres->precondition(slip.bodies, correction));
        direction.sadd(residual / earlier, 1, correction);
      }
  }


  FourierSolver::FourierSolver(const NodeLayout          &layout,
                               const double               tolerance,
                               const ImmersedWalls *const walls,
                               const double               usual_grad_div,
                               const bool                 fills_bodies)
    : layout(layout)
    , tolerance(tolerance)
    , walls(walls)
    , usual_grad_div(usual_grad_div)
    , stokes(layout,
             walls,
             tolerance >= tightest_single_precision && !fills_bodies)
  {
  }


  const WallPreconditioner *
  FourierSolver::wall_preconditioner(const FlowProblem &problem)
  {
    if (walls == nullptr)
      return nullptr;

    // Rounding down makes the walls answer too little and never too much, which
    // keeps the bodies' operator positive. A mass counts for little below the
    // stiffness of the longest wave across the gap.
    const auto [mass, grad_div]      = problem.coefficients;
    const double negligible          = std::pow(pi / layout.lattice.nz, 2) / 2;
    const StokesCoefficients rounded = {
      mass < negligible ? 0 : rounded_down(mass, negligible),
      rounded_down(grad_div, usual_grad_div)};

    for (const auto &[coefficients, preconditioner] : kept)
      if (coefficients == rounded)
        return &preconditioner;

    if (kept.size() > 1)
      kept.pop_front();
    stokes.prepare_without_bodies(rounded, problem.flow_rate.has_value());
    kept.emplace_back(rounded,
                      WallPreconditioner(*walls, [&](const PointVector &mu) {
                        return stokes.change_by({nullptr, &mu}).walls;
                      }));
    return &kept.back().second;
  }


  unsigned int
  FourierSolver::solve(const FlowProblem &problem,
                       SphereUnknowns    &x,
                       WallUnknowns      &y,
                       VectorField       &velocity,
                       Field<1> *const    pressure)
  {
    const unsigned int n_iterations =
      Iteration(*this, problem, x, y.multipliers).run();
    y.pressure_gradient =
      stokes.solve({&x.multipliers, &y.multipliers}, velocity);
    if (pressure != nullptr)
      stokes.find_pressure(*pressure);
    return n_iterations;
  }
} // namespace OldroydSpheres::internal
