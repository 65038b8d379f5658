#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/polymer.h>

#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    Symmetric
    tensor_at(const TensorField &field, const unsigned int local_index)
    {
      return TensorsAt<const double>{values_of(field, local_index)}[0];
    }

    std::string
    place_of(const NodeIndex &node, const Lattice &lattice)
    {
      const Vector3      x = lattice.position(node);
      std::ostringstream text;
      text << '(' << x[0] << ", " << x[1] << ", " << x[2] << ')';
      return text.str();
    }

    /** Sorted. */
    std::vector<unsigned int>
    local_nodes_in(const std::vector<Polymer::Ball> &balls,
                   const NodeMap                    &nodes)
    {
      std::vector<unsigned int> result;
      for (const auto &[center, radius] : balls)
        for_each_node_in_ball(
          nodes.lattice(), center, radius, [&](const auto &node) {
            if (const unsigned int n = nodes.find(node);
                n < nodes.n_owned_nodes())
              result.push_back(n);
          });
      std::sort(result.begin(), result.end());
      return result;
    }

    template <Symmetric (*function)(const Symmetric &)>
    [[gnu::flatten]] void
    transform(const Tensors from, const int n, const Tensors to)
    {
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        to.set(i, function(from[i]));
    }
  } // namespace


  Polymer::Polymer(const Discretization              &discretization,
                   const Parameters::Fluid           &fluid,
                   std::unique_ptr<ConstitutiveModel> model)
    : modulus(fluid.polymer_viscosity / fluid.relaxation_time)
    , discretization(discretization)
    , fluid(fluid)
    , model(std::move(model))
  {
    for (TensorField *field : {&factor, &next_factor, &stress})
      discretization.nodes.initialize(*field);
    for (VectorField *field : {&velocity, &path_velocity})
      discretization.nodes.initialize(*field);
  }


  template <typename Update>
  void
  Polymer::update_conformation(TensorField             &A,
                               const std::vector<Ball> &at_rest,
                               const Update            &update)
  {
    const std::vector<unsigned int> resting =
      local_nodes_in(at_rest, discretization.nodes);

    statistics = {};
    RunTensors    storage;
    const Tensors C = storage;
    for (const Run &run : discretization.runs)
      {
        const Tensors A_here{values_of(A, run.offset)};
        const Tensors stress_here{values_of(stress, run.offset)};

        if constexpr (!std::is_null_pointer_v<Update>)
          {
            transform<conformation_of>(A_here, run.length, C);
            update(run, C);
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
    update_ghosts(stress);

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
    const Lattice         &lattice = discretization.lattice;
    std::vector<Symmetric> by_plane(lattice.nz + 1, identity);
    if (fluid.starts_steady)
      {
        std::vector<double> shear_rates(by_plane.size());
        for (int k = 0; k <= lattice.nz; ++k)
          shear_rates[k] = flow.slope(lattice.height(k));
        by_plane = steady_conformations(*model, fluid, shear_rates);
      }

    update_conformation(factor, at_rest, [&](const Run &run, const Tensors &C) {
      for (int i = 0; i < run.length; ++i)
        C.set(i, by_plane[run.first[2]]);
    });
  }


  void
  Polymer::advect(const TimeStep &step, const double speed)
  {
    const double h       = discretization.lattice.h;
    const double courant = speed * step.size / h;
    if (!(courant < 1e4))
      throw StepError(
        "The fluid would cross more than 10,000 cells in one step. "
        "Lower Time/Step.");
    const int n_sub_steps = 1 + int(courant);

    for (const Run &run : discretization.runs)
      {
        const WaveStencil stencil(
          run, velocity, step.size / n_sub_steps, h, true);
        for (unsigned int c = 0; c < 6; ++c)
          stencil.apply(factor[c], factor[c], next_factor[c]);
        if (step.is_second_order)
          velocity_along_path(run, velocity, step.size, h, path_velocity);
      }

    // Leapfrog needs a third field. The stress is not read again before it is
    // rewritten, so it lends its storage.
    for (int n = 1; n < n_sub_steps; ++n)
      {
        update_ghosts(next_factor);
        const TensorField &earlier = n == 1 ? factor : stress;
        for (const Run &run : discretization.runs)
          {
            const WaveStencil stencil(
              run, velocity, step.size / n_sub_steps, h, false);
            for (unsigned int c = 0; c < 6; ++c)
              stencil.apply(next_factor[c], earlier[c], stress[c]);
          }
        swap_fields(next_factor, stress);
      }
  }


  void
  Polymer::stretch_and_relax(const TimeStep          &step,
                             const std::vector<Ball> &at_rest)
  {
    if (step.is_second_order)
      update_ghosts(path_velocity);
    const VectorField &u = step.is_second_order ? path_velocity : velocity;

    const Stretching         stretching(*model, fluid, step);
    alignas(64) RunGradients gradient;
    update_conformation(
      next_factor, at_rest, [&](const Run &run, const Tensors &C) {
        if (step.is_second_order && !run.inward.empty())
          shear_at_wall(run, u, discretization.lattice.h, gradient);
        else
          nodal_gradient(run, u, discretization.lattice.h, gradient);
        stretching.apply(gradient, C, run.length);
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
    if (fluid.model == "FENE-P" &&
        trace(statistics.longest) >= fluid.constants.at("Extensibility"))
      throw InputError("Fluid/Extensibility: the checkpoint's polymer is "
                       "stretched further, to " +
                       describe_longest() +
                       ". Choose a value above that, or leave out --resume.");
  }


  void
  Polymer::write_force(VectorField &force) const
  {
    for (const Run &run : discretization.runs)
      weak_divergence(run, stress, modulus, discretization.lattice.h, force);
  }


  Symmetric
  Polymer::local_stress_integral(const Ball &ball) const
  {
    const NodeMap &nodes = discretization.nodes;
    const double   h     = discretization.lattice.h;

    // A node counts by about the share of its cube that lies inside. The ramp
    // adds volume, which the smaller radius takes off again.
    const double radius = ball.radius - h * h / (12 * ball.radius);
    Symmetric    integral;
    for_each_node_in_ball(
      nodes.lattice(), ball.center, radius + h / 2, [&](const auto &node) {
        if (const unsigned int n = nodes.find(node); n < nodes.n_owned_nodes())
          {
            const double r =
              (nodes.lattice().position(node) - ball.center).norm();
            integral =
              integral + std::min(1., 0.5 + (radius - r) / h) * stress_at(n);
          }
      });
    return h * h * h * integral;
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
  Polymer::roughness_at(const TensorField &A, const NodeIndex &node) const
  {
    const auto trace_at = [&](const int axis, const int shift) {
      NodeIndex other = node;
      other[axis] += shift;
      return trace(
        conformation_of(tensor_at(A, discretization.nodes.local_index(other))));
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


  Symmetric
  Polymer::conformation_at(const unsigned int local_index) const
  {
    return conformation_of(tensor_at(factor, local_index));
  }


  Symmetric
  Polymer::stress_at(const unsigned int local_index) const
  {
    return modulus * tensor_at(stress, local_index);
  }
} // namespace OldroydSpheres::internal
