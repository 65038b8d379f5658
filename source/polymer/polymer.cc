#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/in_balls.h>
#include <oldroyd_spheres/polymer/polymer.h>
#include <oldroyd_spheres/polymer/steady_state.h>
#include <oldroyd_spheres/polymer/stencil_choice.h>

#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    std::string
    place_of(const NodeIndex &node, const Lattice &lattice)
    {
      const Vector3      x = lattice.position(node);
      std::ostringstream text;
      text << '(' << x[0] << ", " << x[1] << ", " << x[2] << ')';
      return text.str();
    }

    /** sum += factor * term */
    void
    add_scaled(const double  factor,
               const double *term,
               const int     n,
               double       *sum)
    {
      for (int i = 0; i < n; ++i)
        sum[i] += factor * term[i];
    }

    /** stress += viscosity (L + L^T) */
    void
    add_viscous_stress(const double          viscosity,
                       const BatchGradients &L,
                       const int             n,
                       const Tensors         stress)
    {
      constexpr int entries[6][2] = {
        {0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
      for (unsigned int c = 0; c < 6; ++c)
        {
          const auto [i, j] = entries[c];
          add_scaled(viscosity, L[i][j].data(), n, stress.c[c]);
          add_scaled(viscosity, L[j][i].data(), n, stress.c[c]);
        }
    }
  } // namespace


  Polymer::Polymer(const Parameters     &parameters,
                   const Discretization &discretization,
                   Modes                 modes)
    : modes(std::move(modes))
    , discretization(discretization)
    , fluid(parameters.fluid)
    , scheme(has_published_polymer(parameters) ?
               make_published_scheme(discretization, fluid, this->modes) :
               make_high_order_scheme(discretization, fluid, this->modes))
    , nodes(scheme->nodes())
    , factors(this->modes.size())
  {
    nodes.initialize(stress);
    for (TensorField &factor : factors)
      nodes.initialize(factor);
  }


  template <typename Update>
  void
  Polymer::update_factor(TensorField                     &A,
                         const Segment                   &run,
                         const std::vector<unsigned int> &resting,
                         const Update                    &update)
  {
    BatchTensors  storage;
    const Tensors C = storage, A_here{values_of(A, run.offset)};
    transform<conformation_of>(A_here, run.length, C);
    update(C);
    for (auto n = std::lower_bound(resting.begin(), resting.end(), run.offset);
         n != resting.end() && *n < run.offset + run.length;
         ++n)
      C.set(int(*n - run.offset), identity);
    transform<factor_of>(C, run.length, A_here);
  }


  void
  Polymer::derive(TensorField &A, const Segment &run, const unsigned int mode)
  {
    // All else derives from the stored factor, so that a resumed run repeats an
    // unbroken one to the last bit.
    BatchTensors  conformations, stresses;
    const Tensors C = conformations, A_here{values_of(A, run.offset)};
    const Tensors total{values_of(stress, run.offset)};
    const Tensors tau = mode == 0 ? total : stresses;

    transform<conformation_of>(A_here, run.length, C);
    modes[mode].model->stress(C, run.length, tau);
    statistics[mode].add(run, discretization.lattice, C, A_here, tau);
    if (mode > 0)
      for (unsigned int c = 0; c < 6; ++c)
        add_scaled(modes[mode].modulus() / modes[0].modulus(),
                   tau.c[c],
                   run.length,
                   total.c[c]);
  }


  void
  Polymer::conclude(const TensorFields &A)
  {
    for (unsigned int m = 0; m < modes.size(); ++m)
      {
        PolymerStatistics &own = statistics[m];
        update_ghosts(A[m]);
        if (trace(own.longest) > 0)
          own.peak_sharpness = sharpness_at(A[m], own.longest_node);
        own.combine(discretization.communicator);
        if (own.has_failed)
          throw StepError(
            "The conformation is no longer finite and positive definite at " +
            place_of(own.failed_node, discretization.lattice) +
            ". Lower Time/Step or Fluid/Relaxation time, or raise "
            "Domain/Cells across the gap.");
      }
  }


  void
  Polymer::initialize(const UndisturbedFlow    &flow,
                      const std::vector<Solid> &at_rest)
  {
    const int n_planes = discretization.lattice.nz + 1;
    const std::vector<std::vector<Symmetric>> by_plane =
      fluid.starts_steady ?
        steady_conformations(modes, fluid, flow, n_planes) :
        std::vector(modes.size(), std::vector(n_planes, identity));

    const std::vector<unsigned int> resting = owned_nodes_in(at_rest, nodes);
    for (unsigned int m = 0; m < modes.size(); ++m)
      for (unsigned int r = 0; r < scheme->n_runs(); ++r)
        {
          const Segment &run = scheme->run(r);
          update_factor(factors[m], run, resting, [&](const Tensors &C) {
            for (int i = 0; i < run.length; ++i)
              C.set(i, by_plane[m][run.first[2]]);
          });
        }
    restore();
  }


  void
  Polymer::load(const TensorFields &saved)
  {
    for (unsigned int m = 0; m < modes.size(); ++m)
      scheme->from_mesh(saved[m], factors[m]);
    restore();
  }


  void
  Polymer::advect(const TimeStep &step, const CarryingFlow &flow)
  {
    while (next_factors.size() < modes.size())
      nodes.initialize(next_factors.emplace_back());

    // The stress is not read again before it is rewritten, so it lends its
    // storage.
    scheme->advect(step, flow, stiffnesses(), factors, next_factors, stress);
  }


  void
  Polymer::stretch_and_relax(const std::vector<Solid> &at_rest)
  {
    const std::vector<unsigned int> resting = owned_nodes_in(at_rest, nodes);
    const double instant = scheme->instant_viscosity() / modes[0].modulus();
    statistics.assign(modes.size(), {});
    for (unsigned int r = 0; r < scheme->n_runs(); ++r)
      {
        const Segment             &run = scheme->run(r);
        alignas(64) BatchGradients gradient;
        scheme->find_gradient(r, gradient);
        for (unsigned int m = 0; m < modes.size(); ++m)
          {
            update_factor(next_factors[m], run, resting, [&](const Tensors &C) {
              scheme->stretch_and_relax(r, m, gradient, C);
            });
            derive(next_factors[m], run, m);
          }
        if (instant > 0)
          add_viscous_stress(
            -instant, gradient, run.length, {values_of(stress, run.offset)});
      }
    conclude(next_factors);
  }


  void
  Polymer::accept()
  {
    factors.swap(next_factors);
  }


  void
  Polymer::restore()
  {
    statistics.assign(modes.size(), {});
    for (unsigned int r = 0; r < scheme->n_runs(); ++r)
      for (unsigned int m = 0; m < modes.size(); ++m)
        derive(factors[m], scheme->run(r), m);
    conclude(factors);
  }


  void
  Polymer::check_extension() const
  {
    for (unsigned int m = 0; m < modes.size(); ++m)
      if (const std::optional<TraceLimit> limit = modes[m].model->trace_limit();
          limit && trace(statistics[m].longest) >= limit->trace)
        throw InputError(
          "Fluid/" + limit->key +
          ": the checkpoint's polymer is stretched further, to " +
          describe_longest(m) +
          ". Choose a value that allows this, or leave out --resume.");
  }


  BothSidesDiffusion
  Polymer::added_viscosity(const TimeStep &step) const
  {
    return scheme->added_viscosity(step, stiffnesses());
  }


  void
  Polymer::write_force(const BothSidesDiffusion &added, VectorField &force)
  {
    scheme->write_force(stress, modes[0].modulus(), added.value, force);
  }


  std::vector<Symmetric>
  Polymer::stress_integrals(const std::vector<Solid> &solids,
                            const double              ramp) const
  {
    std::vector<Symmetric> integrals =
      integrals_over(solids, ramp * discretization.lattice.h, nodes, stress);
    for (Symmetric &integral : integrals)
      integral = modes[0].modulus() * integral;
    return integrals;
  }


  std::vector<double>
  Polymer::peaks_in(const std::vector<Ball> &balls) const
  {
    // What a mode has at rest does not count, or the fastest would always win.
    std::vector<double> gains = stiffnesses();
    for (unsigned int m = 0; m < modes.size(); ++m)
      gains[m] -= 2 * modes[m].modulus();
    const auto m = std::max_element(gains.begin(), gains.end()) - gains.begin();

    std::vector<double> peaks = largest_traces_in(balls, nodes, factors[m]);
    for (double &peak : peaks)
      peak =
        3 + trace(modes[m].stress_of(peak / 3 * identity)) / modes[m].modulus();
    return peaks;
  }


  std::vector<double>
  Polymer::stiffnesses() const
  {
    // How the stress grows with C: the modulus times tr C for Oldroyd-B. The
    // stiffest strain involves the two largest eigenvalues only.
    constexpr double    shrinkage = 1e-4;
    std::vector<double> result(modes.size());
    for (unsigned int m = 0; m < modes.size(); ++m)
      {
        const Symmetric &C = statistics[m].longest;
        const Symmetric  gain =
          modes[m].stress_of(C) - modes[m].stress_of((1 - shrinkage) * C);
        result[m] = trace(gain) / shrinkage -
                    modes[m].modulus() * statistics[m].min_eigenvalue;
      }
    return result;
  }


  double
  Polymer::remembered_rate() const
  {
    // As for Oldroyd-B, where tr C = 3 + 2 Wi^2.
    double rate = 0;
    for (unsigned int m = 0; m < modes.size(); ++m)
      rate =
        std::max(rate,
                 std::sqrt(std::max(0., trace(statistics[m].longest) - 3) / 2) /
                   modes[m].fluid.relaxation_time);
    return rate;
  }


  Symmetric
  Polymer::mean_stress() const
  {
    Symmetric sum;
    for (unsigned int m = 0; m < modes.size(); ++m)
      sum = sum + modes[m].modulus() * statistics[m].mean_stress;
    return sum;
  }


  double
  Polymer::wall_stress() const
  {
    double sum = 0;
    for (unsigned int m = 0; m < modes.size(); ++m)
      sum += modes[m].modulus() * statistics[m].wall_stress;
    return sum;
  }


  double
  Polymer::min_eigenvalue() const
  {
    return std::min_element(statistics.begin(),
                            statistics.end(),
                            [](auto &a, auto &b) {
                              return a.min_eigenvalue < b.min_eigenvalue;
                            })
      ->min_eigenvalue;
  }


  const PolymerStatistics &
  Polymer::longest() const
  {
    return *std::max_element(
      statistics.begin(), statistics.end(), [](auto &a, auto &b) {
        return trace(a.longest) < trace(b.longest);
      });
  }


  double
  Polymer::sharpness_at(const TensorField &A, const NodeIndex &node) const
  {
    const auto trace_at = [&](const int axis, const int shift) {
      NodeIndex other = node;
      other[axis] += shift;
      return trace(conformation_of(tensor_at(A, nodes.local_index(other))));
    };

    double largest = 0;
    for (int axis = 0;
         axis < (discretization.lattice.is_interior(node[2]) ? 3 : 2);
         ++axis)
      largest = std::max(
        largest, 2 - (trace_at(axis, -1) + trace_at(axis, 1)) / trace_at(0, 0));
    return largest;
  }


  std::string
  Polymer::describe_longest() const
  {
    return describe_longest(&longest() - statistics.data());
  }


  std::string
  Polymer::describe_longest(const unsigned int mode) const
  {
    std::ostringstream text;
    text << "tr C = " << trace(statistics[mode].longest) << " at "
         << place_of(statistics[mode].longest_node, discretization.lattice);
    if (modes.size() > 1)
      text << " for the relaxation time " << modes[mode].fluid.relaxation_time;
    return text.str();
  }


  TensorFields
  Polymer::factors_on_mesh()
  {
    next_factors.clear();
    TensorFields result(modes.size());
    for (unsigned int m = 0; m < modes.size(); ++m)
      {
        discretization.nodes.initialize(result[m]);
        scheme->to_mesh(factors[m], result[m]);
        update_ghosts(result[m]);
      }
    return result;
  }
} // namespace OldroydSpheres::internal
