#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/flow/sphere_preconditioner.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  SpherePreconditioner::SpherePreconditioner(const FlowProblem &problem,
                                             const double       cell_size,
                                             const double       tolerance,
                                             const bool         plain)
    : problem(problem)
    , communicator(problem.coupling.partition()->communicator)
    , viscosity_times_h(problem.viscosity * cell_size)
    , tolerance(tolerance)
    , pairs(problem.coupling,
            problem.coupling.preconditioner(problem.coefficients.mass, plain)
              .pair_modes(problem.coupling.spheres, problem.coupling.enclosure),
            viscosity_times_h)
  {
    const Coupling &coupling = problem.coupling;
    blocks = coupling.preconditioner(problem.coefficients.mass, plain)
               .blocks(coupling.spheres, coupling.sphere_points);

    PerBody<Matrix6> resistances(coupling.partition());
    for (unsigned int n = 0; n < blocks.size(); ++n)
      resistances.values[n] =
        viscosity_times_h * Matrix6(dealii::ArrayView<const double>(
                              &blocks[n]->resistance(0, 0), 36));

    RigidBodySystem system = problem.bodies;
    pairs.add_resistance(system);

    // What this solver leaves over unbalances the spheres' loads for good.
    constexpr double tightening = 1e-3, round_off = 1e-14;
    if (resistances.partition->n_bodies > 0)
      rigid_motions.emplace(
        resistances, system, std::max(tightening * tolerance, round_off));
  }


  double
  SpherePreconditioner::solve(PointVector      slip,
                              PerBody<Vector6> load,
                              SphereUnknowns  &x) const
  {
    const Coupling &coupling = problem.coupling;
    x.multipliers.resize(slip.size());
    if (!rigid_motions)
      return 0;

    // (K^T P^-1 K + Z) U = load - K^T P^-1 slip
    for (unsigned int n = 0; n < blocks.size(); ++n)
      for (unsigned int mode = 0; mode < 6; ++mode)
        load.values[n][mode] -=
          viscosity_times_h *
          std::transform_reduce(slip.begin() + coupling.offset(n),
                                slip.begin() + coupling.offset(n + 1),
                                &blocks[n]->rigid_response(0, mode),
                                0.);
    const PairCorrection::Amplitudes amplitudes = pairs.resist(slip, load);
    x.velocities = rigid_motions->solve(std::move(load));

    // lambda = P^-1 (slip + K U). Spheres that share a block go together.
    coupling.add_rigid_motion(x.velocities, slip);
    for (unsigned int i = 0; i < slip.size(); ++i)
      x.multipliers[i] = viscosity_times_h * slip[i];
    for (unsigned int n = 0, end = 0; n < blocks.size(); n = end)
      {
        while (end < blocks.size() && blocks[end] == blocks[n])
          ++end;
        blocks[n]->solve(&x.multipliers[coupling.offset(n)], end - n);
      }
    const double of_blocks = x.multipliers * slip;
    return of_blocks + pairs.respond(amplitudes, x.velocities, x.multipliers);
  }


  double
  SpherePreconditioner::body_power(const PerBody<Vector6> &U) const
  {
    double power = 0;
    for (const auto &[row, column, values] : problem.bodies.blocks)
      power += U[row] * (values * U[column]);

    // Round-off can leave a motion that costs nothing slightly below zero.
    return std::max(power, 0.);
  }


  PerBody<Vector6>
  SpherePreconditioner::missing_loads(SphereUnknowns &x) const
  {
    const RigidBodySystem &bodies = problem.bodies;
    for (const int s : x.velocities.known())
      for (unsigned int i = 0; i < 6; ++i)
        x.velocities[s][i] =
          bodies.prescribed[s][i].value_or(x.velocities[s][i]);

    PerBody<Vector6>       loads = bodies.right_hand_side;
    const PerBody<Vector6> on_fluid =
      problem.coupling.total_loads(x.multipliers);
    for (const int s : loads.owned())
      loads[s] -= on_fluid[s];
    for (const auto &[row, column, values] : bodies.blocks)
      loads[row] -= values * x.velocities[column];
    return loads;
  }


  void
  SpherePreconditioner::balance(SphereUnknowns &x) const
  {
    SphereUnknowns correction;
    solve(PointVector(x.multipliers.size()), missing_loads(x), correction);
    x.sadd(1, 1, correction);
  }


  double
  SpherePreconditioner::precondition(const PointVector &slip,
                                     SphereUnknowns    &z) const
  {
    // A sum of two squares, where slip . lambda itself would cancel badly.
    const double power =
      solve(slip, PerBody<Vector6>(problem.coupling.partition()), z);
    return over_ranks(MPI_SUM, power + body_power(z.velocities), communicator);
  }


  double
  SpherePreconditioner::reference_power(const SphereUnknowns &guess) const
  {
    SphereUnknowns         x{PointVector(guess.multipliers.size()),
                     PerBody<Vector6>(problem.coupling.partition())};
    const PerBody<Vector6> load = missing_loads(x);

    PointVector slip = problem.ambient;
    slip *= -1;
    if (!problem.foreseen.empty())
      slip.sadd(1, -1, problem.foreseen);
    problem.coupling.add_rigid_motion(x.velocities, slip);

    // Where a body force alone drives the flow, the multipliers set the scale.
    // Their norm overstates it if they are rough, hence the small factor.
    constexpr double share_of_guess = 1e-3;
    const double     of_guess       = share_of_guess *
                            (guess.multipliers * guess.multipliers) *
                            plain_mobility(problem.coefficients.mass) /
                            (viscosity_times_h * plain_mobility(0));

    // A body that goes with a uniform flow has no slip but that flow's
    // round-off, which no iteration can remove.
    constexpr double round_off    = 1e-14;
    const double     of_round_off = std::pow(round_off / tolerance, 2) *
                                viscosity_times_h *
                                (problem.ambient * problem.ambient) /
                                plain_mobility(problem.coefficients.mass);
    return over_ranks(MPI_SUM,
                      solve(slip, load, x) + of_guess + of_round_off +
                        problem.supported_power,
                      communicator);
  }
} // namespace OldroydSpheres::internal
