#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/polymer/checkerboard_filter.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/path_stretching.h>
#include <oldroyd_spheres/polymer/semi_lagrangian.h>
#include <oldroyd_spheres/polymer/stencils.h>
#include <oldroyd_spheres/polymer/velocity_extrapolation.h>

#include <deal.II/base/array_view.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Stretch with the old gradient, carry, and stretch with the new one. */
    class HighOrderScheme : public PolymerScheme
    {
    public:
      HighOrderScheme(const NodeLayout        &layout,
                      const Parameters::Fluid &fluid,
                      const Modes             &modes,
                      const MethodTraits      &method)
        : layout(layout)
        , lattice(layout.lattice)
        , fluid(fluid)
        , modes(modes)
        , has_short_waves(method.has_short_waves())
        , grad_div(method.grad_div * fluid.viscosity)
        , paths(layout, method)
      {
      }

      void
      advect(const TimeStep            &step,
             const CarryingFlow        &flow,
             const std::vector<double> &stiffnesses,
             TensorFields              &factors) override
      {
        extrapolation =
          VelocityExtrapolation(step, fluid, stiffnesses, has_short_waves);
        paths.extrapolate(
          step, flow, extrapolation.start_trend, extrapolation.added.trend);
        start_rate = flow.walls.shear_rate - flow.shear_change / 2;
        end_rate   = flow.walls.shear_rate + flow.shear_change / 2;

        yield_shares = flow.yield_shares;

        of_modes.clear();
        for (const Mode &mode : modes)
          of_modes.push_back({{*mode.model, mode.relaxation_time, step.size},
                              std::vector<Symmetric>(lattice.nz + 1),
                              {}});

        for (const NodeBatch &batch : layout.batches)
          {
            alignas(64) BatchGradients gradient;
            whole_gradient(batch, *paths.start, start_rate, gradient);
            paths.trace(batch, gradient);
            for (unsigned int m = 0; m < modes.size(); ++m)
              depart(batch, gradient, factors[m], of_modes[m]);
          }
        paths.advect(factors);

        for (ModeStep &own : of_modes)
          {
            dealii::ArrayView<double> entries(&own.plane_sums[0].xx,
                                              6 * own.plane_sums.size());
            sum_over_ranks(entries, layout.communicator);
          }
        if (!has_short_waves)
          filter(step, factors);

        // Only in a plain slit does each plane have a shear of its own.
        if (!layout.region.channel.has_immersed_walls())
          for (unsigned int m = 0; m < modes.size(); ++m)
            find_corrections(step, modes[m], of_modes[m]);
      }

      void
      find_gradient(const NodeBatch &batch,
                    BatchGradients  &gradient) const override
      {
        whole_gradient(batch, paths.end, end_rate, gradient);
      }

      void
      stretch_and_relax(const NodeBatch      &batch,
                        const unsigned int    mode,
                        const BatchGradients &gradient,
                        const Tensors         C) const override
      {
        const ModeStep &own = of_modes[mode];
        own.stretching.arrive(gradient, C, batch.length, yield_share(1, batch));
        if (!own.corrections.empty())
          own.corrections[batch.first[2]].apply(C, batch.length);
      }

      BothSidesDiffusion
      added_viscosity(const TimeStep &, const std::vector<double> &) override
      {
        BothSidesDiffusion added = extrapolation.added;
        added.velocity           = &paths.end;
        return added;
      }

      double
      instant_viscosity(const double step_size) const override
      {
        return internal::instant_viscosity(fluid, step_size);
      }

    private:
      /**
       * A mode's own part in a step. The lists have an entry for each plane.
       */
      struct ModeStep
      {
        PathStretching               stretching;
        std::vector<Symmetric>       plane_sums;
        std::vector<ShearCorrection> corrections;
      };

      void
      whole_gradient(const NodeBatch   &batch,
                     const VectorField &disturbance,
                     const double       shear_rate,
                     BatchGradients    &gradient) const
      {
        wide_gradient(layout, batch, disturbance, gradient);
        for (int i = 0; i < batch.length; ++i)
          gradient[0][2][i] += shear_rate;
      }

      /** All that happens to a mode at the start of a batch's paths. */
      void
      depart(const NodeBatch      &batch,
             const BatchGradients &gradient,
             TensorField          &factor,
             ModeStep             &own) const
      {
        const int  n         = batch.length;
        Symmetric &plane_sum = own.plane_sums[batch.first[2]];

        BatchTensors  storage;
        const Tensors C = storage, A{values_of(factor, batch.offset)};
        transform<conformation_of>(A, n, C);
        plane_sum = plane_sum + Symmetric{sum(C.c[0], n),
                                          sum(C.c[1], n),
                                          sum(C.c[2], n),
                                          sum(C.c[3], n),
                                          sum(C.c[4], n),
                                          sum(C.c[5], n)};
        own.stretching.depart(gradient, C, n, yield_share(0, batch));
        transform<factor_of>(C, n, A);
      }

      const double *
      yield_share(const unsigned int end, const NodeBatch &batch) const
      {
        return yield_shares[end] != nullptr ?
                 yield_shares[end]->begin() + batch.offset :
                 nullptr;
      }

      Symmetric
      plane_mean(const ModeStep &own, const int k) const
      {
        return 1. / lattice.nx / lattice.ny * own.plane_sums[k];
      }

      /** As strongly as the most stretched plane needs. */
      void
      filter(const TimeStep &step, TensorFields &factors) const
      {
        const double solvent =
          fluid.solvent_viscosity + instant_viscosity(step.size);

        double                 rate = 0;
        std::vector<Symmetric> C(modes.size());
        for (int k = 0; k <= lattice.nz; ++k)
          {
            for (unsigned int m = 0; m < modes.size(); ++m)
              C[m] = plane_mean(of_modes[m], k);
            rate =
              std::max(rate, checkerboard_rate(modes, C, solvent, grad_div));
          }
        if (rate > 0)
          for (TensorField &factor : factors)
            filter_checkerboard(layout, -std::expm1(-rate * step.size), factor);
      }

      void
      find_corrections(const TimeStep &step,
                       const Mode     &mode,
                       ModeStep       &own) const
      {
        std::vector<PlaneShear> shears;
        for (int k = 0; k <= lattice.nz; ++k)
          shears.push_back({plane_mean(own, k),
                            start_rate + paths.mean_slope({0, 0, k})[2],
                            end_rate + paths.mean_slope({0, 0, k})[2]});
        const auto corrections = shear_corrections(
          *mode.model, mode.relaxation_time, step.size, shears);
        if (on_any_rank(!corrections, layout.communicator))
          throw StepError("The polymer's stretch does not converge within a "
                          "step. Lower Time/Step.");
        own.corrections = corrections.value();
      }

      const NodeLayout        &layout;
      const Lattice           &lattice;
      const Parameters::Fluid &fluid;
      const Modes             &modes;

      const bool   has_short_waves;
      const double grad_div; ///< As a viscosity.

      // Of the present step.
      SemiLagrangian                     paths;
      std::vector<ModeStep>              of_modes;
      VelocityExtrapolation              extrapolation;
      double                             start_rate = 0, end_rate = 0;
      std::array<const ScalarField *, 2> yield_shares = {};
    };
  } // namespace


  std::unique_ptr<PolymerScheme>
  make_high_order_scheme(const NodeLayout        &layout,
                         const Parameters::Fluid &fluid,
                         const Modes             &modes,
                         const MethodTraits      &method)
  {
    return std::make_unique<HighOrderScheme>(layout, fluid, modes, method);
  }
} // namespace OldroydSpheres::internal
