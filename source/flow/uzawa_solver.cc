#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/flow/convergence.h>
#include <oldroyd_spheres/flow/sphere_preconditioner.h>
#include <oldroyd_spheres/flow/stokes_matrices.h>
#include <oldroyd_spheres/flow/uzawa_solver.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Without a preconditioner, fine grids need thousands. */
    constexpr unsigned int most_uzawa_iterations = 100000;

    /** The Poisson problems are so much tighter, down to round-off. */
    constexpr double inner_tightening = 100, tightest_tolerance = 1e-13;

    /**
     * Centers the pressure's spectrum on one, where the spheres' half has it.
     */
    constexpr double pressure_scaling = 3;

    /** The iteration restarts if the slip grows by this factor. */
    constexpr double runaway = 100;

    class UzawaSolver : public FlowSolver
    {
    public:
      UzawaSolver(const NodeLayout          &layout,
                  const double               tolerance,
                  const bool                 has_grad_div,
                  const ImmersedWalls *const walls)
        : layout(layout)
        , walls(walls)
        , matrices(layout, has_grad_div)
        , tolerance(tolerance)
      {
        p.reinit(matrices.pressure_mass);
        layout.initialize(load);
        layout.initialize(u);
        layout.initialize(u_bar);
      }

      unsigned int
      solve(const FlowProblem &problem,
            SphereUnknowns    &x,
            WallUnknowns      &y,
            VectorField       &velocity,
            Field<1>          *pressure) override;

    private:
      /** What drives a velocity beside the pressure. */
      struct Forces
      {
        const RowVisitor<double> &on_rows;
        const PointVector        &of_bodies, &of_walls;
        double                    flow_rate;
      };

      /**
       * Solve viscosity A v = force + B^T q + J^T lambda + R^T mu, starting
       * from v. Returns the mean pressure gradient that a set flow rate adds.
       */
      double
      solve_velocity(const FlowProblem &problem,
                     const Forces      &forces,
                     const ScalarField &q,
                     VectorField       &v);

      void
      invert_laplacian(const ScalarField &f, ScalarField &v) const
      {
        matrices.invert_laplacian(
          f, v, std::max(tolerance / inner_tightening, tightest_tolerance));
      }

      /** Find the flow that a unit of mean pressure gradient drives. */
      void
      prepare_pump();

      /** R v, or nothing. */
      PointVector
      at_walls(const VectorField &v) const
      {
        return walls != nullptr ? walls->interpolate(v) : PointVector();
      }

      /** B v + C q. C is the compliance 1 / gamma of the second pressure. */
      ScalarField
      divergence_of(const VectorField &v, const ScalarField &q) const;

      /** Divide by the lumped mass, which turns B v into a pressure. */
      ScalarField
      precondition(ScalarField residual, double viscosity) const;

      const NodeLayout          &layout;
      const ImmersedWalls *const walls;
      StokesMatrices             matrices;
      const double               tolerance;

      ScalarField compliance; ///< The diagonal of C.

      /** The next solve starts from these. */
      ScalarField p;
      VectorField u;

      VectorField load;
      VectorField u_bar;

      /** The volume that the gradient drives at each node, and A^-1 of that. */
      Field<2> pump;
    };

    void
    UzawaSolver::prepare_pump()
    {
      auto &[volumes, response] = pump;
      if (volumes.size() == 0)
        layout.initialize(pump);
      for (const auto &[first, offset, length] : layout.interior_rows)
        std::fill_n(volumes.begin() + offset,
                    length,
                    layout.region.driven_share(first) *
                      std::pow(layout.lattice.h, 3));
      invert_laplacian(volumes, response);
    }


    double
    UzawaSolver::solve_velocity(const FlowProblem &problem,
                                const Forces      &forces,
                                const ScalarField &q,
                                VectorField       &v)
    {
      problem.coupling.J.spread(forces.of_bodies, load);
      if (walls != nullptr)
        walls->add_forces(forces.of_walls, load);
      if (forces.on_rows)
        for (const Segment &row : layout.interior_rows)
          forces.on_rows(row, values_of(load, row.offset));

      for (unsigned int c = 0; c < 3; ++c)
        {
          matrices.divergence[c].Tvmult_add(load[c], q);
          load[c] /= problem.viscosity;
          invert_laplacian(load[c], v[c]);
        }
      if (!problem.flow_rate)
        return 0;

      const auto &[volumes, response] = pump;
      const double drive =
        (forces.flow_rate * layout.lattice.size()[0] - volumes * v[0]) /
        (volumes * response);
      load[0].add(drive, volumes);
      v[0].add(drive, response);
      return -drive * problem.viscosity;
    }

    ScalarField
    UzawaSolver::divergence_of(const VectorField &v, const ScalarField &q) const
    {
      ScalarField divergence = q;
      divergence.scale(compliance);
      for (unsigned int c = 0; c < 3; ++c)
        matrices.divergence[c].vmult_add(divergence, v[c]);
      return divergence;
    }

    ScalarField
    UzawaSolver::precondition(ScalarField  residual,
                              const double viscosity) const
    {
      for (unsigned int i = 0; i < residual.locally_owned_size(); ++i)
        residual.local_element(i) *=
          viscosity /
          (matrices.pressure_mass.local_element(i) / pressure_scaling +
           matrices.cell_volumes.local_element(i));
      return residual;
    }

    unsigned int
    UzawaSolver::solve(const FlowProblem &problem,
                       SphereUnknowns    &x,
                       WallUnknowns      &y,
                       VectorField       &velocity,
                       Field<1> *const    pressure)
    {
      const double mass     = problem.coefficients.mass,
                   grad_div = problem.coefficients.grad_div;
      matrices.set_mass_coefficient(mass);
      if (problem.flow_rate)
        prepare_pump();
      compliance = matrices.cell_volumes;
      if (grad_div > 0)
        compliance /= grad_div * problem.viscosity;

      const SpherePreconditioner spheres(
        problem, layout.lattice.h, tolerance, /* plain = */ true);
      const auto slip_of = [&](const VectorField &v, PerBody<Vector6> U) {
        PointVector slip = problem.coupling.J.interpolate(v);
        for (Vector6 &motion : U.values)
          motion = -motion;
        problem.coupling.add_rigid_motion(U, slip);
        return slip;
      };

      // A failed solve may have left anything behind.
      if (!std::isfinite(p.l1_norm() + u[0].l1_norm() + u[1].l1_norm() +
                         u[2].l1_norm()))
        p = u[0] = u[1] = u[2] = 0;

      // The paper's residuals: g1 is the divergence, and g2 the slip. The
      // directions of search are w1 and w2. The third of each is the walls'.
      ScalarField    g1, z1, w1;
      PointVector    g2, g3, z3, w3;
      SphereUnknowns z2, w2;
      double         residual = 0, first_slip = 0;

      const Forces forces = {problem.force,
                             x.multipliers,
                             y.multipliers,
                             problem.flow_rate.value_or(0)};

      const auto precondition_residuals = [&]() {
        z1 = precondition(g1, problem.viscosity * (1 + mass));
        z3 = g3;
        z3 *= problem.viscosity * layout.lattice.h / plain_mobility(mass);
        residual = g1 * z1 + spheres.precondition(g2, z2) +
                   over_ranks(MPI_SUM, g3 * z3, layout.communicator);
      };
      const auto start = [&]() { // Eqs. (39) to (44).
        solve_velocity(problem, forces, p, u);
        g1 = divergence_of(u, p);
        g2 = slip_of(u, x.velocities);
        g2.sadd(1, 1, problem.ambient);
        g3 = at_walls(u);
        g3.sadd(1, 1, problem.wall_ambient);
        precondition_residuals();
        w1 = z1;
        w2 = z2;
        w3 = z3;
      };

      spheres.balance(x);
      start();

      double reference = residual + spheres.reference_power(x);
      for (unsigned int c = 0; c < 3; ++c)
        reference += problem.viscosity * (load[c] * u[c]);
      const Convergence convergence(
        tolerance, reference, most_uzawa_iterations);

      unsigned int iteration = 0;
      for (; !convergence.is_reached(residual, iteration); ++iteration)
        {
          // Eqs. (45) to (49).
          u_bar[0] = u_bar[1] = u_bar[2] = 0;
          solve_velocity(problem, {{}, w2.multipliers, w3, 0}, w1, u_bar);
          const ScalarField g1_bar = divergence_of(u_bar, w1);

          // Eqs. (50) to (57). The power of w is the fluid's, Z's and C's.
          double power = over_ranks(
            MPI_SUM, spheres.body_power(w2.velocities), layout.communicator);
          for (unsigned int c = 0; c < 3; ++c)
            power += problem.viscosity * (load[c] * u_bar[c]);
          ScalarField compression = w1;
          compression.scale(compliance);
          power += compression * w1;
          const double rho = residual / power;

          p.add(-rho, w1);
          x.sadd(1, -rho, w2);
          y.multipliers.sadd(1, -rho, w3);
          g1.add(-rho, g1_bar);
          g2.sadd(1, -rho, slip_of(u_bar, w2.velocities));
          g3.sadd(1, -rho, at_walls(u_bar));
          for (unsigned int c = 0; c < 3; ++c)
            u[c].add(-rho, u_bar[c]);

          const double earlier = residual;
          precondition_residuals();

          // Motions that cost no power, as without inertia, are invisible to
          // the iteration and may run away. Otherwise the next direction is
          // conjugate to all before it: eqs. (59) to (61).
          const double slip =
            over_ranks(MPI_MAX, g2.largest_entry(), layout.communicator);
          if (iteration == 0)
            first_slip = slip;
          if (slip > runaway * first_slip)
            {
              x.sadd(1, -1, z2);
              start();
            }
          else
            {
              w1.sadd(residual / earlier, 1, z1);
              w2.sadd(residual / earlier, 1, z2);
              w3.sadd(residual / earlier, 1, z3);
            }
        }

      // This finds the motions that cost no power.
      x.sadd(1, -1, z2);
      y.pressure_gradient = solve_velocity(problem, forces, p, u);
      for (unsigned int c = 0; c < 3; ++c)
        velocity[c].copy_locally_owned_data_from(u[c]);
      if (pressure != nullptr)
        {
          ScalarField centered = p;
          centered.add(-(matrices.pressure_mass * p) / layout.lattice.volume());
          matrices.prolongation.vmult((*pressure)[0], centered);
        }
      return iteration;
    }
  } // namespace


  std::unique_ptr<FlowSolver>
  make_uzawa_solver(const NodeLayout          &layout,
                    const double               tolerance,
                    const bool                 has_grad_div,
                    const ImmersedWalls *const walls)
  {
    return std::make_unique<UzawaSolver>(
      layout, tolerance, has_grad_div, walls);
  }
} // namespace OldroydSpheres::internal
