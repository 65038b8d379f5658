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
  } // namespace


  Polymer::Polymer(const Parameters                  &parameters,
                   const Discretization              &discretization,
                   std::unique_ptr<ConstitutiveModel> model)
    : modulus(parameters.fluid.polymer_viscosity /
              parameters.fluid.relaxation_time)
    , discretization(discretization)
    , fluid(parameters.fluid)
    , model(std::move(model))
    , scheme(has_published_polymer(parameters) ?
               make_published_scheme(discretization, fluid, *this->model) :
               make_high_order_scheme(discretization, fluid, *this->model))
    , nodes(scheme->nodes())
  {
    for (TensorField *field : {&factor, &next_factor, &stress})
      nodes.initialize(*field);
  }


  template <typename Update>
  void
  Polymer::update_conformation(TensorField             &A,
                               const std::vector<Ball> &at_rest,
                               const Update            &update)
  {
    const std::vector<unsigned int> resting = owned_nodes_in(at_rest, nodes);

    statistics = {};
    RunTensors    storage;
    const Tensors C = storage;
    for (unsigned int r = 0; r < scheme->n_runs(); ++r)
      {
        const Segment &run = scheme->run(r);
        const Tensors  A_here{values_of(A, run.offset)};
        const Tensors  stress_here{values_of(stress, run.offset)};

        if constexpr (!std::is_null_pointer_v<Update>)
          {
            transform<conformation_of>(A_here, run.length, C);
            update(r, C);
            for (auto n =
                   std::lower_bound(resting.begin(), resting.end(), run.offset);
                 n != resting.end() && *n < run.offset + run.length;
                 ++n)
              C.set(int(*n - run.offset), identity);
            transform<factor_of>(C, run.length, A_here);
          }

        // All else derives from the stored factor, so that a resumed run
        // repeats an unbroken one to the last bit.
        transform<conformation_of>(A_here, run.length, C);
        model->stress(C, run.length, stress_here);
        statistics.add(run, discretization.lattice, C, A_here, stress_here);
      }
    update_ghosts(A);

    if (trace(statistics.longest) > 0)
      statistics.roughness = roughness_at(A, statistics.longest_node);
    statistics.combine(discretization.communicator);

    if (statistics.has_failed)
      throw StepError(
        "The conformation is no longer finite and positive definite at " +
        place_of(statistics.failed_node, discretization.lattice) +
        ". Lower Time/Step or Fluid/Relaxation time, or raise "
        "Domain/Cells across the gap.");
  }


  void
  Polymer::initialize(const UndisturbedFlow   &flow,
                      const std::vector<Ball> &at_rest)
  {
    const int                    n_planes = discretization.lattice.nz + 1;
    const std::vector<Symmetric> by_plane =
      fluid.starts_steady ?
        steady_conformations(*model, fluid, flow, n_planes) :
        std::vector<Symmetric>(n_planes, identity);

    update_conformation(factor, at_rest, [&](const int r, const Tensors &C) {
      const Segment &run = scheme->run(r);
      for (int i = 0; i < run.length; ++i)
        C.set(i, by_plane[run.first[2]]);
    });
  }


  void
  Polymer::load(const TensorField &saved)
  {
    scheme->from_mesh(saved, factor);
    restore();
  }


  void
  Polymer::advect(const TimeStep &step, const CarryingFlow &flow)
  {
    // The stress is not read again before it is rewritten, so it lends its
    // storage.
    scheme->advect(step, flow, stiffness(), factor, next_factor, stress);
  }


  void
  Polymer::stretch_and_relax(const std::vector<Ball> &at_rest)
  {
    update_conformation(
      next_factor, at_rest, [&](const int r, const Tensors &C) {
        scheme->stretch_and_relax(r, C);
      });
  }


  void
  Polymer::accept()
  {
    swap_fields(factor, next_factor);
  }


  void
  Polymer::restore()
  {
    update_conformation(factor, {}, nullptr);
  }


  void
  Polymer::check_extension() const
  {
    if (const std::optional<TraceLimit> limit = model->trace_limit();
        limit && trace(statistics.longest) >= limit->trace)
      throw InputError(
        "Fluid/" + limit->key +
        ": the checkpoint's polymer is stretched further, to " +
        describe_longest() +
        ". Choose a value that allows this, or leave out --resume.");
  }


  AddedViscosity
  Polymer::added_viscosity(const TimeStep &step) const
  {
    return scheme->added_viscosity(step, stiffness());
  }


  void
  Polymer::write_force(const AddedViscosity &added, VectorField &force)
  {
    scheme->write_force(stress, modulus, added.value, force);
  }


  std::vector<Symmetric>
  Polymer::stress_integrals(const std::vector<Ball> &balls,
                            const double             ramp) const
  {
    std::vector<Symmetric> integrals =
      integrals_over(balls, ramp * discretization.lattice.h, nodes, stress);
    for (Symmetric &integral : integrals)
      integral = modulus * integral;
    return integrals;
  }


  std::vector<double>
  Polymer::peaks_in(const std::vector<Ball> &balls) const
  {
    std::vector<double> peaks = largest_traces_in(balls, nodes, stress);
    for (double &peak : peaks)
      peak += 3;
    return peaks;
  }


  double
  Polymer::stiffness() const
  {
    // How the stress grows with C: the modulus times tr C for Oldroyd-B. The
    // stiffest strain involves the two largest eigenvalues only.
    constexpr double shrinkage = 1e-4;
    RunTensors       conformations, stresses;
    const Tensors    C = conformations, tau = stresses;
    C.set(0, statistics.longest);
    C.set(1, (1 - shrinkage) * statistics.longest);
    model->stress(C, 2, tau);
    return modulus *
           (trace(tau[0] - tau[1]) / shrinkage - statistics.min_eigenvalue);
  }


  double
  Polymer::remembered_rate() const
  {
    // As for Oldroyd-B, where tr C = 3 + 2 Wi^2.
    return std::sqrt(std::max(0., trace(statistics.longest) - 3) / 2) /
           fluid.relaxation_time;
  }


  double
  Polymer::roughness_at(const TensorField &A, const NodeIndex &node) const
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
    std::ostringstream text;
    text << "tr C = " << trace(statistics.longest) << " at "
         << place_of(statistics.longest_node, discretization.lattice);
    return text.str();
  }


  TensorField
  Polymer::factor_on_mesh() const
  {
    TensorField result;
    discretization.nodes.initialize(result);
    scheme->to_mesh(factor, result);
    update_ghosts(result);
    return result;
  }


  Symmetric
  Polymer::stress_of(const Symmetric &conformation) const
  {
    RunTensors    storage;
    const Tensors tensors = storage;
    tensors.set(0, conformation);
    model->stress(tensors, 1, tensors);
    return modulus * tensors[0];
  }
} // namespace OldroydSpheres::internal
