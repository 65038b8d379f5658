#pragma once

// The flow solvers without spheres.

#include <oldroyd_spheres/flow/convergence.h>
#include <oldroyd_spheres/flow/fourier_solver.h>
#include <oldroyd_spheres/flow/grad_div_pressure.h>
#include <oldroyd_spheres/flow/uzawa_solver.h>

#include "bodies.h"

using Solver = Parameters::Method::Solver;

struct StokesFlow
{
  VectorField velocity;
  Field<1>    pressure;
};

inline StokesFlow
solve_stokes(const NodeLayout         &grid,
             const Solver              solver,
             const double              viscosity,
             const VectorField        &force,
             const StokesCoefficients &coefficients)
{
  Parameters parameters;
  parameters.domain = {grid.lattice.size(),
                       {grid.lattice.nx, grid.lattice.ny, grid.lattice.nz},
                       grid.lattice.h};

  Coupling     coupling(parameters, MethodTraits(parameters), grid);
  const Bodies nobody = bodies_of({});
  coupling.place(nobody);
  const auto add_force = [&](const Segment &row, const VectorRow<double> &sum) {
    for (unsigned int c = 0; c < 3; ++c)
      for (int i = 0; i < row.length; ++i)
        sum[c][i] += force[c].local_element(row.offset + i);
  };

  StokesFlow flow;
  grid.initialize(flow.velocity);
  grid.initialize(flow.pressure);
  SphereUnknowns none{{}, PerBody<Vector6>(nobody.partition)};
  const auto     stokes =
    solver == Solver::uzawa ?
          make_uzawa_solver(grid, 1e-11, coefficients.grad_div > 0) :
          std::make_unique<FourierSolver>(grid, 1e-11);
  WallUnknowns          no_walls;
  const RigidBodySystem no_equations{{}, none.velocities, {}};
  stokes->solve(
    {viscosity, add_force, {}, coupling, no_equations, coefficients},
    none,
    no_walls,
    flow.velocity,
    &flow.pressure);
  grid.update_ghosts(flow.velocity);
  add_grad_div_pressure(
    grid, viscosity * coefficients.grad_div, flow.velocity, flow.pressure[0]);
  return flow;
}

/** In the unit box: periodic, free of divergence, and zero on the walls. */
inline Vector3
swirl(const Vector3 &x)
{
  const double a = 2 * pi * x[0] + 0.3, b = 2 * pi * x[1] - 0.8;
  const double g = (1 + std::cos(2 * pi * x[2])) / 2;
  const double s = -std::sin(2 * pi * x[2]) / 2 * std::sin(a) * std::cos(b);
  return Vector3(
    {s,
     s / 2,
     g * (std::sin(a) * std::sin(b) / 2 - std::cos(a) * std::cos(b))});
}

inline void
test_stokes_order(const NodeLayout &coarse, const NodeLayout &fine)
{
  const double viscosity = 0.7;
  const auto   pressure  = [](const Vector3 &x) {
    return 5 * x[2] + 10 * std::cos(2 * pi * x[0]) *
                        std::sin(2 * pi * x[1] + 1) * std::exp(x[2]);
  };

  // These differences err by 1e-7, far less than the grids.
  const auto force = [&](const Vector3 &x) {
    const double delta = 1e-4;
    Vector3      f     = 6 * viscosity * swirl(x) / (delta * delta);
    for (unsigned int d = 0; d < 3; ++d)
      {
        Vector3 e;
        e[d] = delta;
        f -= viscosity * (swirl(x + e) + swirl(x - e)) / (delta * delta);
        f[d] += (pressure(x + e) - pressure(x - e)) / (2 * delta);
      }
    return f;
  };

  const auto errors_on = [&](const NodeLayout &grid) {
    const Lattice   &lattice = grid.lattice;
    const StokesFlow flow =
      solve_stokes(grid,
                   Solver::fourier,
                   viscosity,
                   vector_field_of(grid,
                                   [&](auto &n) {
                                     return lattice.is_interior(n[2]) ?
                                              std::pow(lattice.h, 3) *
                                                force(lattice.position(n)) :
                                              Vector3();
                                   }),
                   {0, 10});

    RelativeError     u, p;
    const VectorField exact = vector_field_of(
      grid, [&](auto &n) { return swirl(lattice.position(n)); });
    for (unsigned int c = 0; c < 3; ++c)
      u.add(grid, flow.velocity[c], exact[c]);
    for_each_owned(grid, [&](const NodeIndex &node, const unsigned int n) {
      if (node[0] % 2 + node[1] % 2 + node[2] % 2 == 0)
        p.add(flow.pressure[0].local_element(n),
              pressure(lattice.position(node)));
    });
    return std::pair(u.over_all_ranks(), p.over_all_ranks());
  };

  const int n                     = coarse.lattice.nz;
  const auto [u_coarse, p_coarse] = errors_on(coarse);
  const auto [u_fine, p_fine]     = errors_on(fine);
  check_second_order("manufactured Stokes velocity", n, u_coarse, u_fine);
  check_second_order("manufactured Stokes pressure", n, p_coarse, p_fine);
}

inline void
test_solvers_agree(const NodeLayout &grid, const StokesCoefficients &stokes)
{
  const Noise x(grid.lattice, 11), y(grid.lattice, 12), z(grid.lattice, 13);
  const VectorField force = vector_field_of(grid, [&](auto &n) {
    return grid.lattice.is_interior(n[2]) ? Vector3({x(n), y(n), z(n)}) :
                                            Vector3();
  });
  const StokesFlow  fourier =
    solve_stokes(grid, Solver::fourier, 2.5, force, stokes);
  const StokesFlow uzawa =
    solve_stokes(grid, Solver::uzawa, 2.5, force, stokes);

  RelativeError u, p;
  for (unsigned int c = 0; c < 3; ++c)
    u.add(grid, fourier.velocity[c], uzawa.velocity[c]);
  p.add(grid, fourier.pressure[0], uzawa.pressure[0]);
  const std::string name =
    std::string(stokes.mass > 0 ? ", with inertia" : "") +
    (stokes.grad_div > 0 ? ", with grad-div" : "");
  check_error(
    "Fourier against Uzawa velocity" + name, u.over_all_ranks(), 1e-8);
  check_error(
    "Fourier against Uzawa pressure" + name, p.over_all_ranks(), 1e-8);
}


inline void
test_giving_up()
{
  const auto gives_up = [](const double       residual,
                           const unsigned int iteration) {
    try
      {
        Convergence(1e-3, 1, 100).is_reached(residual, iteration);
        return false;
      }
    catch (const StepError &)
      {
        return true;
      }
  };
  check("an iteration fails at its limit if it has not converged, and at a NaN",
        gives_up(2e-6, 100) && gives_up(std::nan(""), 0) &&
          !gives_up(2e-6, 99) && !gives_up(5e-7, 100));
}
