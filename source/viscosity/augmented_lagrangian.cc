#include <oldroyd_spheres/base/agreement.h>
#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/discretization/integrals.h>
#include <oldroyd_spheres/viscosity/augmented_lagrangian.h>

namespace OldroydSpheres::internal
{
  namespace
  {


    /** Alpha. ALG2 has 1, and at 2 the iteration would not converge in a plug.
     */
    constexpr double over_relaxation = 1.8;

    /** The penalty is revised at every so many iterations, if it is off by this
     * factor. */
    constexpr unsigned int iterations_per_penalty = 4;
    constexpr double       penalty_slack          = 2;

    /** The bounds of the penalty, over the typical viscosity. */
    constexpr double widest_penalties = 1e6;

    /** Where nothing yields, the best penalty is infinite. But the larger it
     * is, the longer the iteration takes to notice that the fluid yields after
     * all. */
    constexpr double stiffest_plug = 64;

    /** The share of all cells' stress that counts in the tolerance, beside that
     * at the bodies. */
    constexpr double share_of_open_fluid = 0.01;

    constexpr unsigned int most_sweeps = 20000;

    /** Each iteration has the error of a flow solve in it. Where a fluid is
     * about to yield, the error falls only as one over their number. */
    double
    tolerance_for(const ViscosityLaw &law, const double of_solver)
    {
      return std::max(10 * of_solver,
                      law.yield_stress > 0 ? std::sqrt(of_solver) / 10 : 0);
    }
  } // namespace

  struct AugmentedLagrangian::Sums
  {
    /** Of the squares of r (E - d), r E and sigma, and of z as the tolerance
     * counts it. */
    double residual = 0, strain = 0, stress = 0, scale = 0;

    /** Of the extra stress. */
    std::array<double, 6> extra    = {};
    double                on_walls = 0;
  };

  AugmentedLagrangian::AugmentedLagrangian(const Parameters::Fluid &fluid,
                                           const MethodTraits      &method,
                                           const NodeLayout        &layout)
    : law(fluid.viscosity_law)
    , fluid(fluid)
    , layout(layout)
    , tolerance(tolerance_for(law, method.tolerance))
    , strain(layout, method.grad_div)
    , layers(layout, BlurredLayers::Places::cells)

    , r(fluid.viscosity)
    , share_of_rate(layout.partitioner)
  {
    layout.initialize(z);
    layout.initialize(nodal_force);
  }

  void
  AugmentedLagrangian::follow(const std::vector<Displacement> &displacements)
  {

    follow_bodies(displacements, layout, {z.data(), z.size()});
  }

  void
  AugmentedLagrangian::begin(const std::vector<Solid> &shells,
                             const double              forced_rate)
  {
    highest_penalty = widest_penalties * fluid.viscosity;
    if (law.yield_stress > 0)
      highest_penalty =
        std::clamp(forced_rate > 0 ? law.viscosity(forced_rate) : 0,
                   stiffest_plug * fluid.viscosity,
                   highest_penalty);

    layers.place(shells);

    n_iterations = 0;
    sweep(nullptr, 0);
  }

  bool
  AugmentedLagrangian::iterate(const VectorField &velocity,
                               const double       shear_rate,
                               const double       misfit)
  {
    const Means balanced = extra_means;
    const Sums  sums     = sweep(&velocity, shear_rate);

    // A fluid that has come to rest has no stress to compare with, so that of a
    // slight rate stands in.
    constexpr double slight = 1e-6;
    const double     least  = std::pow(r * slight * fluid.typical_rate, 2) *
                         layout.region.n_cells * share_of_open_fluid;
    const double error =
      std::sqrt((sums.residual + misfit / std::pow(layout.lattice.h, 3)) /
                (sums.scale + least));

    if (!on_any_rank(!(error <= tolerance), layout.communicator))
      {
        extra_means = balanced;
        return false;
      }
    if (++n_iterations == most_sweeps || !std::isfinite(error))
      throw StepError(sentence("The viscosity law is still missed by ",
                               error,
                               " of the stress after ",
                               n_iterations,
                               " iterations. Raise Method/Tolerance."));

    // The penalty must settle for the iteration to converge, so it is tried
    // ever more seldom.
    const bool is_penalty_due =
      n_iterations % iterations_per_penalty == 0 &&
      (n_iterations <= 32 || (n_iterations & (n_iterations - 1)) == 0);
    double best = best_penalty(sums);
    follow_first_rank(&best, 1, layout.communicator);
    if (is_penalty_due && std::max(best / r, r / best) > penalty_slack)
      change_penalty(fluid.viscosity *
                     std::exp2(std::round(std::log2(best / fluid.viscosity))));

    return true;
  }

  double
  AugmentedLagrangian::best_penalty(const Sums &sums) const
  {
    // The bound on the error is least if both terms of z are as large.
    const double ratio =
      sums.strain > 0 ? std::sqrt(sums.stress / sums.strain) : widest_penalties;
    return std::clamp(
      r * ratio, fluid.viscosity / widest_penalties, highest_penalty);
  }

  void
  AugmentedLagrangian::change_penalty(const double next)
  {
    const double *const q = share_of_rate.begin();
    for (ScalarField &component : z)
      for (unsigned int n = 0; n < component.locally_owned_size(); ++n)
        component.local_element(n) *= 1 + (next / r - 1) * q[n];
    r = next;
    sweep(nullptr, 0);
  }

  AugmentedLagrangian::Sums
  AugmentedLagrangian::sweep(const VectorField *const velocity,
                             const double             shear_rate)
  {
    maps.try_emplace(r, law, r, fluid.typical_rate);
    for (ScalarField &component : nodal_force)
      component = 0;
    peak_stress = 0;

    Sums sums;
    for (const NodeBatch &cells : layout.batches)
      if (cells.first[2] < layout.lattice.nz)
        {
          alignas(64) CellStrain::Batch E;
          if (velocity != nullptr)
            strain.evaluate(cells, *velocity, shear_rate, E);
          const double *const q = share_of_rate.begin() + cells.offset;
          for (unsigned int c = 0; c < z.size() && velocity != nullptr; ++c)
            {
              double *const own      = z[c].begin() + cells.offset;
              const double  penalty  = r;
              double        residual = 0, square = 0;
              prefetch_after(own, cells.length);
#pragma omp simd reduction(+ : residual, square)
              for (int i = 0; i < cells.length; ++i)
                {
                  const double stress     = penalty * E[c][i],
                               difference = stress - q[i] * own[i];
                  own[i] += over_relaxation * difference;
                  residual += difference * difference;
                  square += stress * stress;
                }
              sums.residual += residual;
              sums.strain += square;
            }
          split(cells, E, sums);
          strain.add_force(cells, E, nodal_force);
        }

    for (ScalarField &component : nodal_force)
      component.compress(dealii::VectorOperation::add);
    dealii::ArrayView<double> entries(&sums.residual,
                                      sizeof(sums) / sizeof(double));
    sum_over_ranks(entries, layout.communicator);
    extra_means = {1 / layout.region.n_cells * strain.tensor_of(sums.extra),
                   sums.on_walls / (2 * layout.lattice.nx * layout.lattice.ny)};
    return sums;
  }

  void
  AugmentedLagrangian::split(const NodeBatch   &cells,
                             CellStrain::Batch &extra,
                             Sums              &sums)
  {
    const int               n      = cells.length;
    const auto              own    = values_of(std::as_const(z), cells.offset);
    alignas(64) BatchValues square = {}, size;
    for (const double *const component : own)
      for (int i = 0; i < n; ++i)
        square[i] += component[i] * component[i];

    const double *const W = layers.shares.begin() + cells.offset;
    for (int i = 0; i < n; ++i)
      size[i] = std::sqrt(square[i]) / W[i];

    const ProximalMap &map = maps.at(r);
    double *const      q   = share_of_rate.begin() + cells.offset;
    for (int i = 0; i < n; ++i)
      q[i] = map.share_of_rate(size[i]);

    double stress = 0, scale = 0, peak = peak_stress;
#pragma omp simd reduction(+ : stress, scale) reduction(max : peak)
    for (int i = 0; i < n; ++i)
      {
        const double sigma = (1 - q[i]) * size[i];
        stress += (1 - q[i]) * (1 - q[i]) * square[i];
        scale += (W[i] < 1 ? 1 : share_of_open_fluid) * square[i];
        peak = sigma > peak ? sigma : peak;
      }
    sums.stress += stress;
    sums.scale += scale;
    peak_stress = peak;

    // sigma - r d = (1 - 2 q) z
    for (unsigned int c = 0; c < own.size(); ++c)
      {
        double total = 0;
#pragma omp simd reduction(+ : total)
        for (int i = 0; i < n; ++i)
          total += extra[c][i] = (1 - 2 * q[i]) * own[c][i];
        if (c < sums.extra.size())
          sums.extra[c] += total;
        if (const int k = cells.first[2];
            c == CellStrain::xz && (k == 0 || k == layout.lattice.nz - 1))
          sums.on_walls += total;
      }
  }

  void
  AugmentedLagrangian::add_force(const Segment           &row,
                                 const VectorRow<double> &force) const
  {
    for (unsigned int d = 0; d < 3; ++d)
      {
        const double *const own = nodal_force[d].begin() + row.offset;
        for (int i = 0; i < row.length; ++i)
          force[d][i] += own[i];
        force[d][0] += own[row.length]; // The last cell has wrapped around.
      }
  }

  Symmetric
  AugmentedLagrangian::extra_stress(const unsigned int cell) const
  {
    std::array<double, 6> extra = {};
    for (unsigned int c = 0; c < extra.size(); ++c)
      extra[c] =
        (1 - 2 * share_of_rate.local_element(cell)) * z[c].local_element(cell);
    return strain.tensor_of(extra);
  }

  std::vector<Symmetric>
  AugmentedLagrangian::integrals(std::vector<Solid> solids,
                                 const double       ramp) const
  {
    for (Solid &solid : solids)
      solid.center -=
        layout.lattice.h / 2 * Vector3({1, 1, 1}); // As nodes stand for cells.
    return integrate_over<Symmetric>(
      solids,
      ramp * layout.lattice.h,
      layout,
      [&](const double weight, const Vector3 &, const unsigned int cell) {
        return weight * extra_stress(cell);
      });
  }

  double
  AugmentedLagrangian::fluidity(const unsigned int cell) const
  {
    const double q =
      std::min(share_of_rate.local_element(cell), 1 - 1 / widest_penalties);
    return q / (r * (1 - q));
  }

  double
  AugmentedLagrangian::viscosity_at_peak() const
  {
    return law.viscosity(
      law.rate_at(over_ranks(MPI_MAX, peak_stress, layout.communicator)));
  }

  void
  AugmentedLagrangian::serialize(Archive &archive)
  {
    double peak = over_ranks(MPI_MAX, peak_stress, layout.communicator);
    archive(r, peak);
    peak_stress = peak;
  }

  void
  AugmentedLagrangian::roll_back()
  {
    layout.initialize(z);
    r           = fluid.viscosity;
    peak_stress = 0;
  }
} // namespace OldroydSpheres::internal
