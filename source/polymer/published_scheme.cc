#include <oldroyd_spheres/polymer/scheme.h>
#include <oldroyd_spheres/polymer/stencils.h>
#include <oldroyd_spheres/polymer/stretching.h>
#include <oldroyd_spheres/polymer/wave_equation.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Transport by the wave-like equation, then one deformation. */
    class PublishedScheme : public PolymerScheme
    {
    public:
      PublishedScheme(const NodeLayout        &layout,
                      const Parameters::Fluid &fluid,
                      const Modes             &modes)
        : layout(layout)
        , fluid(fluid)
        , modes(modes)
      {
        layout.initialize(velocity);
        layout.initialize(path_velocity);
        layout.initialize(other_level);
      }

      void
      advect(const TimeStep     &step,
             const CarryingFlow &flow,
             const std::vector<double> & /* stiffnesses */,
             TensorFields &factors) override
      {
        const int n_sub_steps =
          count_sub_steps(flow.speed * step.size / layout.lattice.h);
        const double sub_step = step.size / n_sub_steps;

        carrying_flow.emplace(flow);
        set_velocity(flow, step.extrapolation() / 2);
        is_second_order = step.is_second_order;
        stretchings.clear();
        for (const Mode &mode : modes)
          stretchings.emplace_back(mode, step);

        for (TensorField &factor : factors)
          for (int n = 0; n < n_sub_steps; ++n)
            leap(sub_step, /* is_first = */ n == 0, factor);

        if (is_second_order)
          {
            for (const NodeBatch &batch : layout.batches)
              velocity_along_path(
                layout, batch, velocity, step.size, path_velocity);
            layout.update_ghosts(path_velocity);
          }
      }

      void
      find_gradient(const NodeBatch &batch,
                    BatchGradients  &gradient) const override
      {
        if (is_second_order && !layout.lattice.is_interior(batch.first[2]))
          shear_at_wall(layout, batch, path_velocity, gradient);
        else
          nodal_gradient(layout,
                         batch,
                         is_second_order ? path_velocity : velocity,
                         gradient);
      }

      void
      stretch_and_relax(const NodeBatch      &batch,
                        const unsigned int    mode,
                        const BatchGradients &gradient,
                        const Tensors         C) const override
      {
        stretchings[mode].apply(gradient, C, batch.length);
      }

      BothSidesDiffusion
      added_viscosity(const TimeStep            &step,
                      const std::vector<double> &stiffnesses) override
      {
        double g = 0;
        for (unsigned int m = 0; m < modes.size(); ++m)
          g += viscosity_over_step(
            stiffnesses[m], longest_memory(modes[m], step.size), step.size);
        BothSidesDiffusion added(
          g, fluid.solvent_viscosity, step.extrapolation());
        if (added.value > 0)
          set_velocity(carrying_flow.value(), added.trend);
        added.velocity = &velocity;
        return added;
      }

      /** Just short of needing a second sub-step. */
      double
      courant_number() const override
      {
        return 0.9;
      }

    private:
      /** One sub-step. It leaves the level before it in `other_level`. */
      void
      leap(const double sub_step, const bool is_first, TensorField &factor)
      {
        layout.update_ghosts(factor);
        const TensorField &earlier = is_first ? factor : other_level;
        for (const NodeBatch &batch : layout.batches)
          {
            const WaveStencil stencil(
              layout, batch, velocity, sub_step, is_first);
            for (unsigned int c = 0; c < 6; ++c)
              stencil.apply(factor[c], earlier[c], other_level[c]);
          }
        swap_fields(factor, other_level);
      }

      /** Couette flow + latest + weight (latest - earlier), with ghosts. */
      void
      set_velocity(const CarryingFlow &flow, const double weight)
      {
        for (unsigned int c = 0; c < 3; ++c)
          for (const auto &[first, offset, length] : layout.rows)
            {
              const double        z       = layout.lattice.height(first[2]);
              const double        couette = c == 0 ? flow.walls.couette(z) : 0;
              const double *const now     = flow.latest[c].begin() + offset;
              const double *const before  = flow.earlier[c].begin() + offset;
              double *const       total   = velocity[c].begin() + offset;
              const int           n       = length;
#pragma omp simd
              for (int i = 0; i < n; ++i)
                total[i] = couette + now[i] + weight * (now[i] - before[i]);
            }
        layout.update_ghosts(velocity);
      }

      const NodeLayout        &layout;
      const Parameters::Fluid &fluid;
      const Modes             &modes;

      // Of the present step. The velocity is that of its middle, or for Lie
      // that of its end. At last it is the one for the added viscosity.
      bool                        is_second_order = true;
      std::optional<CarryingFlow> carrying_flow;
      std::vector<Stretching>     stretchings;
      VectorField                 velocity, path_velocity;
      TensorField                 other_level;
    };
  } // namespace


  std::unique_ptr<PolymerScheme>
  make_published_scheme(const NodeLayout        &layout,
                        const Parameters::Fluid &fluid,
                        const Modes             &modes)
  {
    return std::make_unique<PublishedScheme>(layout, fluid, modes);
  }
} // namespace OldroydSpheres::internal
