#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/polymer/scheme.h>
#include <oldroyd_spheres/polymer/stencils.h>
#include <oldroyd_spheres/polymer/stretching.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Transport by the wave-like equation, then one deformation. */
    class PublishedScheme : public PolymerScheme
    {
    public:
      PublishedScheme(const Discretization    &discretization,
                      const Parameters::Fluid &fluid,
                      const Modes             &modes)
        : discretization(discretization)
        , h(discretization.lattice.h)
        , fluid(fluid)
        , modes(modes)
      {
        for (VectorField *field : {&velocity, &path_velocity})
          discretization.nodes.initialize(*field);
      }

      const NodeMap &
      nodes() const override
      {
        return discretization.nodes;
      }

      unsigned int
      n_runs() const override
      {
        return discretization.runs.size();
      }

      const Segment &
      run(const unsigned int number) const override
      {
        return discretization.runs[number];
      }

      void
      from_mesh(const TensorField &on_mesh, TensorField &field) const override
      {
        to_mesh(on_mesh, field);
      }

      void
      to_mesh(const TensorField &field, TensorField &on_mesh) const override
      {
        for (unsigned int c = 0; c < 6; ++c)
          on_mesh[c].copy_locally_owned_data_from(field[c]);
      }

      void
      advect(const TimeStep     &step,
             const CarryingFlow &flow,
             const std::vector<double> & /* stiffnesses */,
             const TensorFields &factors,
             TensorFields       &results,
             TensorField        &spare) override
      {
        const double courant = flow.speed * step.size / h;
        if (!(courant < 1e4))
          throw StepError(
            "The fluid would cross more than 10,000 cells in one step. "
            "Lower Time/Step.");
        const int    n_sub_steps = 1 + int(courant);
        const double sub_step    = step.size / n_sub_steps;

        set_velocity(flow, step.extrapolation() / 2);
        is_second_order = step.is_second_order;
        stretchings.clear();
        for (const Mode &mode : modes)
          stretchings.emplace_back(*mode.model, mode.fluid, step);

        for (const Run &run : discretization.runs)
          {
            const WaveStencil stencil(run, velocity, sub_step, h, true);
            for (unsigned int m = 0; m < modes.size(); ++m)
              for (unsigned int c = 0; c < 6; ++c)
                stencil.apply(factors[m][c], factors[m][c], results[m][c]);
            if (is_second_order)
              velocity_along_path(run, velocity, step.size, h, path_velocity);
          }
        if (is_second_order)
          update_ghosts(path_velocity);

        for (unsigned int m = 0; m < modes.size(); ++m)
          leap(n_sub_steps, sub_step, factors[m], results[m], spare);
      }

      void
      find_gradient(const unsigned int number,
                    BatchGradients    &gradient) const override
      {
        const Run         &run = discretization.runs[number];
        const VectorField &u   = is_second_order ? path_velocity : velocity;


        if (is_second_order && !run.inward.empty())
          shear_at_wall(run, u, h, gradient);
        else
          nodal_gradient(run, u, h, gradient);
      }

      void
      stretch_and_relax(const unsigned int    number,
                        const unsigned int    mode,
                        const BatchGradients &gradient,
                        const Tensors         C) const override
      {
        stretchings[mode].apply(gradient, C, run(number).length);
      }

      BothSidesDiffusion
      added_viscosity(const TimeStep            &step,
                      const std::vector<double> &stiffnesses) const override
      {
        double g = 0;
        for (unsigned int m = 0; m < modes.size(); ++m)
          g += viscosity_over_step(
            stiffnesses[m], modes[m].fluid.relaxation_time, step.size);
        return {g, fluid.solvent_viscosity, step.extrapolation()};
      }

      void
      write_force(TensorField &stress,
                  const double modulus,
                  double /* added_viscosity */,
                  VectorField &force) override
      {
        update_ghosts(stress);
        for (const Run &run : discretization.runs)
          weak_divergence(run, stress, modulus, h, force);
      }

    private:
      /** The sub-steps after the first. Leapfrog needs a third field. */
      void
      leap(const int          n_sub_steps,
           const double       sub_step,
           const TensorField &factor,
           TensorField       &result,
           TensorField       &spare) const
      {
        for (int n = 1; n < n_sub_steps; ++n)
          {
            update_ghosts(result);
            const TensorField &earlier = n == 1 ? factor : spare;
            for (const Run &run : discretization.runs)
              {
                const WaveStencil stencil(run, velocity, sub_step, h, false);
                for (unsigned int c = 0; c < 6; ++c)
                  stencil.apply(result[c], earlier[c], spare[c]);
              }
            swap_fields(result, spare);
          }
      }

      /** Couette flow + latest + weight (latest - earlier), with ghosts. */
      void
      set_velocity(const CarryingFlow &flow, const double weight)
      {
        for (unsigned int c = 0; c < 3; ++c)
          for (const auto &[first, offset, length] : nodes().known_segments())
            {
              const double        z = discretization.lattice.height(first[2]);
              const double        couette = c == 0 ? flow.walls.couette(z) : 0;
              const double *const now     = flow.latest[c].begin() + offset;
              const double *const before  = flow.earlier[c].begin() + offset;
              double *const       total   = velocity[c].begin() + offset;
              const int           n       = length;
#pragma omp simd
              for (int i = 0; i < n; ++i)
                total[i] = couette + now[i] + weight * (now[i] - before[i]);
            }
      }

      const Discretization    &discretization;
      const double             h;
      const Parameters::Fluid &fluid;
      const Modes             &modes;

      // Of the present step. The velocity is that of its middle, or for Lie
      // that of its end.
      bool                    is_second_order = true;
      std::vector<Stretching> stretchings;
      VectorField             velocity, path_velocity;
    };
  } // namespace


  std::unique_ptr<PolymerScheme>
  make_published_scheme(const Discretization    &discretization,
                        const Parameters::Fluid &fluid,
                        const Modes             &modes)
  {
    return std::make_unique<PublishedScheme>(discretization, fluid, modes);
  }
} // namespace OldroydSpheres::internal
