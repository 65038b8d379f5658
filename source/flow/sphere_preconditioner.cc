#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/flow/sphere_preconditioner.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  SpherePreconditioner::SpherePreconditioner(
    const FlowProblem    &problem,
    const Discretization &discretization,
    const bool            plain)
    : problem(problem)
    , communicator(discretization.communicator)
    , viscosity_times_h(problem.viscosity * discretization.lattice.h)
  {
    const Shares shares(problem.coupling.n_spheres(), communicator);
    is_first_rank = shares.me == 0;
    first_sphere  = shares.begin(shares.me);
    for (int b = 0; b < shares.size(shares.me); ++b)
      blocks.push_back(problem.coupling.block(first_sphere + b, plain));

    if (shares.n_items > 0)
      factor_rigid_motions();
  }


  SpherePreconditioner::~SpherePreconditioner() = default;


  void
  SpherePreconditioner::factor_rigid_motions()
  {
    const unsigned int  n_spheres = problem.coupling.n_spheres();
    std::vector<double> resistances(36UL * n_spheres);
    for (unsigned int b = 0; b < blocks.size(); ++b)
      std::copy_n(&blocks[b]->resistance(0, 0),
                  36,
                  &resistances[36UL * (first_sphere + b)]);
    sum_over_ranks(resistances, communicator);

    std::vector<RigidBodySystem::Block> terms = problem.bodies.blocks;
    for (unsigned int s = 0; s < n_spheres; ++s)
      terms.push_back({s,
                       s,
                       viscosity_times_h * Matrix6(ArrayView<const double>(
                                             &resistances[36UL * s], 36))});

    // A prescribed velocity keeps its diagonal entry only.
    const auto for_each_entry = [&](const auto &visit) {
      const auto &prescribed = problem.bodies.prescribed;
      for (const RigidBodySystem::Block &term : terms)
        for (unsigned int e = 0; e < 36; ++e)
          {
            const unsigned int i = 6 * term.row + e / 6,
                               j = 6 * term.column + e % 6;
            if (i == j || !(prescribed[i] || prescribed[j]))
              visit(i, j, term.values[e / 6][e % 6]);
          }
    };

    DynamicSparsityPattern entries(6 * n_spheres);
    for_each_entry(
      [&](const auto i, const auto j, double) { entries.add(i, j); });
    SparsityPattern pattern;
    pattern.copy_from(entries);

    SparseMatrix<double> matrix(pattern);
    for_each_entry([&](const auto i, const auto j, const double value) {
      if (!std::isfinite(value))
        throw StepError("The spheres' equations are no longer finite. "
                        "Lower Time/Step.");
      matrix.add(i, j, value);
    });
    rigid_motions = std::make_unique<SparseDirectUMFPACK>();
    rigid_motions->factorize(matrix);
  }


  double
  SpherePreconditioner::solve(PointVector          slip,
                              std::vector<Vector6> load,
                              SphereUnknowns      &x,
                              const Power         &other_power) const
  {
    const Coupling &coupling = problem.coupling;
    x.multipliers.reinit(slip.size());
    x.velocities.resize(coupling.n_spheres());
    if (x.velocities.empty())
      return 0;

    // (K^T P^-1 K + Z) U = load - K^T P^-1 slip
    Vector<double> U(6 * coupling.n_spheres());
    for (unsigned int b = 0, s = first_sphere; b < blocks.size(); ++b, ++s)
      for (unsigned int mode = 0; mode < 6; ++mode)
        if (!problem.bodies.prescribed[6 * s + mode])
          U[6 * s + mode] =
            load[s][mode] -
            viscosity_times_h *
              std::transform_reduce(slip.begin() + coupling.offset(s),
                                    slip.begin() + coupling.offset(s + 1),
                                    &blocks[b]->rigid_response(0, mode),
                                    0.);
    sum_over_ranks(U, communicator);
    rigid_motions->solve(U);
    for (unsigned int i = 0; i < U.size(); ++i)
      x.velocities[i / 6][i % 6] = U[i];

    // lambda = P^-1 (slip + K U). Spheres that share a block go together.
    coupling.add_rigid_motion(x.velocities, slip);
    for (unsigned int b = 0, end = 0; b < blocks.size(); b = end)
      {
        while (end < blocks.size() && blocks[end] == blocks[b])
          ++end;
        const unsigned int begin = coupling.offset(first_sphere + b);
        for (unsigned int i = begin; i < coupling.offset(first_sphere + end);
             ++i)
          x.multipliers[i] = viscosity_times_h * slip[i];
        blocks[b]->solve(&x.multipliers[begin], end - b);
      }

    // The power travels with the multipliers, so that all ranks get the very
    // same number at no cost.
    const unsigned int n = slip.size();
    const double       power =
      x.multipliers * slip + (is_first_rank ? other_power(x.velocities) : 0);
    x.multipliers.grow_or_shrink(n + 1);
    x.multipliers[n] = power;
    sum_over_ranks(x.multipliers, communicator);
    const double total = x.multipliers[n];
    x.multipliers.grow_or_shrink(n);
    return total;
  }


  std::vector<Vector6>
  SpherePreconditioner::body_loads(const std::vector<Vector6> &U) const
  {
    std::vector<Vector6> loads(U.size());
    for (const RigidBodySystem::Block &term : problem.bodies.blocks)
      loads[term.row] += term.values * U[term.column];
    return loads;
  }


  double
  SpherePreconditioner::body_power(const std::vector<Vector6> &U) const
  {
    // Round-off can leave a motion that costs nothing slightly below zero.
    return std::max(
      std::inner_product(U.begin(), U.end(), body_loads(U).begin(), 0.), 0.);
  }


  std::vector<Vector6>
  SpherePreconditioner::missing_loads(SphereUnknowns &x) const
  {
    for (unsigned int i = 0; i < problem.bodies.prescribed.size(); ++i)
      if (const std::optional<double> &value = problem.bodies.prescribed[i])
        x.velocities[i / 6][i % 6] = *value;

    std::vector<Vector6>       loads = problem.bodies.right_hand_side;
    const std::vector<Vector6> on_fluid =
      problem.coupling.total_loads(x.multipliers);
    const std::vector<Vector6> on_bodies = body_loads(x.velocities);
    for (unsigned int s = 0; s < loads.size(); ++s)
      loads[s] -= on_fluid[s] + on_bodies[s];
    return loads;
  }


  void
  SpherePreconditioner::balance(SphereUnknowns &x) const
  {
    SphereUnknowns correction;
    solve(PointVector(x.multipliers.size()),
          missing_loads(x),
          correction,
          [](const auto &) { return 0.; });
    x.sadd(1, 1, correction);
  }


  double
  SpherePreconditioner::precondition(const PointVector &slip,
                                     SphereUnknowns    &z) const
  {
    // A sum of two squares, where slip . lambda itself would cancel badly.
    return solve(slip,
                 std::vector<Vector6>(problem.coupling.n_spheres()),
                 z,
                 [this](const auto &U) { return body_power(U); });
  }


  double
  SpherePreconditioner::reference_power(const SphereUnknowns &guess) const
  {
    if (guess.velocities.empty())
      return 0;

    SphereUnknowns             x{PointVector(guess.multipliers.size()),
                     std::vector<Vector6>(guess.velocities.size())};
    const std::vector<Vector6> load = missing_loads(x);

    PointVector slip = problem.ambient;
    slip *= -1;
    problem.coupling.add_rigid_motion(x.velocities, slip);

    // Where a body force alone drives the flow, the multipliers set the scale.
    // Their norm overstates it if they are rough, hence the small factor.
    return solve(slip, load, x, [&](const auto &) {
      return 1e-3 * guess.multipliers.norm_sqr() / viscosity_times_h;
    });
  }
} // namespace OldroydSpheres::internal
