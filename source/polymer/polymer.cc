#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/in_balls.h>
#include <oldroyd_spheres/polymer/polymer.h>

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

  } // namespace


  Polymer::Polymer(const Parameters::Fluid &fluid,
                   const MethodTraits      &method,
                   const NodeLayout        &layout,
                   Modes                    modes)
    : modes(std::move(modes))
    , factors(this->modes.size())
    , layout(layout)
    , fluid(fluid)
    , scheme(method.is_semi_lagrangian ?
               make_high_order_scheme(layout, fluid, this->modes, method) :
               make_published_scheme(layout, fluid, this->modes))
    , split(layout,
            this->modes[0].modulus(),
            method.is_semi_lagrangian && !method.has_short_waves())
  {
    for (TensorField &factor : factors)
      layout.initialize(factor);
  }


  template <typename Update>
  void
  Polymer::update_factor(TensorField                     &A,
                         const NodeBatch                 &batch,
                         const std::vector<unsigned int> &resting,
                         const Update                    &update)
  {
    BatchTensors  storage;
    const Tensors C = storage, A_here{values_of(A, batch.offset)};
    transform<conformation_of>(A_here, batch.length, C);
    update(C);
    for (auto n =
           std::lower_bound(resting.begin(), resting.end(), batch.offset);
         n != resting.end() && *n < batch.offset + batch.length;
         ++n)
      C.set(int(*n - batch.offset), identity);
    transform<factor_of>(C, batch.length, A_here);
  }


  void
  Polymer::derive(const NodeBatch &batch, const unsigned int mode)
  {
    // All else derives from the stored factor, so that a resumed run repeats an
    // unbroken one to the last bit.
    BatchTensors  conformations, stresses;
    const Tensors C = conformations,
                  A_here{values_of(factors[mode], batch.offset)};
    const Tensors total = split.stress(batch);
    const Tensors tau   = mode == 0 ? total : stresses;

    transform<conformation_of>(A_here, batch.length, C);
    modes[mode].model->stress(C, batch.length, tau);
    statistics[mode].add(batch, layout, C, A_here, tau);
    if (mode > 0)
      for (unsigned int c = 0; c < 6; ++c)
        add_scaled(modes[mode].modulus() / modes[0].modulus(),
                   tau.c[c],
                   batch.length,
                   total.c[c]);
  }


  void
  Polymer::conclude()
  {
    for (PolymerStatistics &own : statistics)
      {
        own.combine(layout.communicator);
        if (own.has_failed)
          throw StepError(
            "The conformation is no longer finite and positive definite at " +
            place_of(own.failed_node, layout.lattice) +
            ". Lower Time/Step or Fluid/Relaxation time, or raise "
            "Domain/Cells across the gap.");
      }
  }


  void
  Polymer::initialize(const ConformationAt     &conformation_at,
                      const std::vector<Solid> &at_rest)
  {

    const std::vector<unsigned int> resting = owned_nodes_in(at_rest, layout);
    for (unsigned int m = 0; m < modes.size(); ++m)
      for (const NodeBatch &batch : layout.batches)
        update_factor(factors[m], batch, resting, [&](const Tensors &C) {
          NodeIndex node = batch.first;
          for (int i = 0; i < batch.length; ++i, ++node[0])
            C.set(i, conformation_at(m, node));
        });
    update();
  }


  void
  Polymer::advect(const TimeStep &step, const CarryingFlow &flow)
  {
    present_step = step;
    scheme->advect(step, flow, stiffnesses(), factors);
  }


  void
  Polymer::stretch_and_relax(const std::vector<Solid> &at_rest)
  {
    const std::vector<unsigned int> resting = owned_nodes_in(at_rest, layout);

    const bool is_split = present_step.is_second_order;
    split.begin(is_split ? scheme->instant_viscosity(present_step.size) : 0);
    statistics.assign(modes.size(), {});
    for (const NodeBatch &batch : layout.batches)
      {
        alignas(64) BatchGradients gradient;
        scheme->find_gradient(batch, gradient);
        for (unsigned int m = 0; m < modes.size(); ++m)
          {
            update_factor(factors[m], batch, resting, [&](const Tensors &C) {
              scheme->stretch_and_relax(batch, m, gradient, C);
            });
            derive(batch, m);
          }
        split.complete(batch, gradient);
      }
    conclude();
    split.conclude(is_split ?
                     scheme->added_viscosity(present_step, stiffnesses()) :
                     BothSidesDiffusion());
  }


  void
  Polymer::update()
  {
    split.begin(0);
    statistics.assign(modes.size(), {});
    for (const NodeBatch &batch : layout.batches)
      for (unsigned int m = 0; m < modes.size(); ++m)
        derive(batch, m);
    conclude();
    split.conclude({});
  }


  void
  Polymer::back_up()
  {
    backups.resize(modes.size());
    for (unsigned int m = 0; m < modes.size(); ++m)
      backups[m].copy_from(factors[m]);
  }


  void
  Polymer::roll_back()
  {
    AssertDimension(backups.size(), modes.size());
    for (unsigned int m = 0; m < modes.size(); ++m)
      backups[m].copy_to(factors[m]);
    update();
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
                   modes[m].relaxation_time);
    return rate;
  }


  double
  Polymer::mean_weissenberg_number() const
  {
    // That stress has the trace 2 Wi^2.
    double highest = 0;
    for (const PolymerStatistics &mode : statistics)
      highest = std::max(highest, trace(mode.mean_stress));
    return std::sqrt(highest / 2);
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
      sum += modes[m].modulus() * split.wall_stress(statistics[m].near_walls);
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
  Polymer::peak_sharpness() const
  {
    const PolymerStatistics &peak = longest();
    const TensorField       &A    = factors[&peak - statistics.data()];

    // The sum of tr C at both neighbors along each axis.
    std::vector<double> sums(
      layout.lattice.is_interior(peak.longest_node[2]) ? 3 : 2);
    for (unsigned int axis = 0; axis < sums.size(); ++axis)
      for (const int side : {-1, 1})
        {
          NodeIndex node = peak.longest_node;
          node[axis] += side;
          node = layout.lattice.wrap(node);
          if (layout.own.contains(node[1], node[2]))
            sums[axis] +=
              trace(conformation_of(tensor_at(A, layout.index(node))));
        }
    sum_over_ranks(sums, layout.communicator);
    return 2 -
           *std::min_element(sums.begin(), sums.end()) / trace(peak.longest);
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
         << place_of(statistics[mode].longest_node, layout.lattice);
    if (modes.size() > 1)
      text << " for the relaxation time " << modes[mode].relaxation_time;
    return text.str();
  }

} // namespace OldroydSpheres::internal
