#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/path_stretching.h>
#include <oldroyd_spheres/polymer/semi_lagrangian.h>
#include <oldroyd_spheres/polymer/velocity_extrapolation.h>
#include <oldroyd_spheres/polymer/wide_stencils.h>

#include <deal.II/base/array_view.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Stretch with the old gradient, carry, and stretch with the new one. */
    class HighOrderScheme : public PolymerScheme
    {
    public:
      HighOrderScheme(const Discretization    &discretization,
                      const Parameters::Fluid &fluid,
                      const Modes             &modes)
        : lattice(discretization.lattice)
        , fluid(fluid)
        , modes(modes)
        , layout(lattice, discretization.communicator)
        , transfer(discretization.nodes, layout)
        , runs(cut_into_runs(layout.rows))
        , paths(layout, transfer)
      {
      }

      const NodeMap &
      nodes() const override
      {
        return layout.nodes;
      }

      unsigned int
      n_runs() const override
      {
        return runs.size();
      }

      const Segment &
      run(const unsigned int number) const override
      {
        return runs[number];
      }

      void
      from_mesh(const TensorField &on_mesh, TensorField &field) const override
      {
        transfer.to_rows(on_mesh, field);
      }

      void
      to_mesh(const TensorField &field, TensorField &on_mesh) const override
      {
        transfer.to_mesh(field, on_mesh);
      }

      void
      advect(const TimeStep            &step,
             const CarryingFlow        &flow,
             const std::vector<double> &stiffnesses,
             const TensorFields        &factors,
             TensorFields              &results,
             TensorField & /* spare */) override
      {
        extrapolation = VelocityExtrapolation(step, fluid, stiffnesses);
        paths.extrapolate(
          step, flow, extrapolation.start_trend, extrapolation.added.trend);
        start_rate = flow.walls.shear_rate - flow.shear_change / 2;
        end_rate   = flow.walls.shear_rate + flow.shear_change / 2;

        of_modes.clear();
        for (const Mode &mode : modes)
          of_modes.push_back(
            {{*mode.model, mode.fluid.relaxation_time, step.size},
             std::vector<Symmetric>(lattice.nz + 1),
             {}});

        for (const Segment &run : runs)
          {
            alignas(64) BatchGradients gradient;
            whole_gradient(run, paths.start, start_rate, gradient);
            paths.trace(run, gradient);
            for (unsigned int m = 0; m < modes.size(); ++m)
              depart(run, gradient, factors[m], results[m], of_modes[m]);
          }
        paths.advect(results);
        for (unsigned int m = 0; m < modes.size(); ++m)
          find_corrections(step, modes[m], of_modes[m]);
      }

      void
      find_gradient(const unsigned int number,
                    BatchGradients    &gradient) const override
      {
        whole_gradient(runs[number], paths.end, end_rate, gradient);
      }

      void
      stretch_and_relax(const unsigned int    number,
                        const unsigned int    mode,
                        const BatchGradients &gradient,
                        const Tensors         C) const override
      {
        const Segment  &run = runs[number];
        const ModeStep &own = of_modes[mode];
        own.stretching.arrive(gradient, C, run.length);
        if (!own.corrections.empty())
          own.corrections[run.first[2]].apply(C, run.length);
      }

      BothSidesDiffusion
      added_viscosity(const TimeStep &,
                      const std::vector<double> &) const override
      {
        return extrapolation.added;
      }

      double
      instant_viscosity() const override
      {
        return extrapolation.added.instant;
      }

      void
      write_force(TensorField &stress,
                  const double modulus,
                  const double added_viscosity,
                  VectorField &force) override
      {
        layout.pad(stress);
        update_ghosts(stress);

        // The paths have been followed, and lend their storage.
        VectorField        &on_rows = paths.residual;
        std::vector<double> scratch;
        for (const Segment &row : layout.rows)
          {
            row_divergence(layout, row, stress, modulus, on_rows);
            for (unsigned int c = 0; c < 3 && added_viscosity > 0; ++c)
              add_laplacian(layout,
                            row,
                            paths.end[c],
                            added_viscosity,
                            extrapolation.short_wave_viscosity,
                            on_rows[c],
                            scratch);
          }
        transfer.to_mesh(on_rows, force);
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
      whole_gradient(const Segment     &run,
                     const VectorField &disturbance,
                     const double       shear_rate,
                     BatchGradients    &gradient) const
      {
        wide_gradient(layout, run, disturbance, gradient);
        for (int i = 0; i < run.length; ++i)
          gradient[0][2][i] += shear_rate;
      }

      /** All that happens to a mode at the start of a run's paths. */
      static void
      depart(const Segment        &run,
             const BatchGradients &gradient,
             const TensorField    &factor,
             TensorField          &result,
             ModeStep             &own)
      {
        const int  n         = run.length;
        Symmetric &plane_sum = own.plane_sums[run.first[2]];

        BatchTensors  storage;
        const Tensors C = storage;
        transform<conformation_of>(
          TensorsAt<const double>{values_of(factor, run.offset)}, n, C);
        plane_sum = plane_sum + Symmetric{sum(C.c[0], n),
                                          sum(C.c[1], n),
                                          sum(C.c[2], n),
                                          sum(C.c[3], n),
                                          sum(C.c[4], n),
                                          sum(C.c[5], n)};
        own.stretching.depart(gradient, C, n);
        transform<factor_of>(C, n, Tensors{values_of(result, run.offset)});
      }

      void
      find_corrections(const TimeStep &step,
                       const Mode     &mode,
                       ModeStep       &own) const
      {
        std::vector<Symmetric>   &plane_sums = own.plane_sums;
        dealii::ArrayView<double> entries(&plane_sums[0].xx,
                                          6 * plane_sums.size());
        sum_over_ranks(entries, nodes().communicator());

        std::vector<PlaneShear> shears;
        for (int k = 0; k <= lattice.nz; ++k)
          shears.push_back({1. / lattice.nx / lattice.ny * plane_sums[k],
                            start_rate + paths.mean_slope(k),
                            end_rate + paths.mean_slope(k)});
        own.corrections = shear_corrections(
          *mode.model, mode.fluid.relaxation_time, step.size, shears);
      }

      const Lattice              lattice;
      const Parameters::Fluid   &fluid;
      const Modes               &modes;
      const WholeRows            layout;
      const RowTransfer          transfer;
      const std::vector<Segment> runs;

      // Of the present step.
      SemiLagrangian        paths;
      std::vector<ModeStep> of_modes;
      VelocityExtrapolation extrapolation;
      double                start_rate = 0, end_rate = 0;
    };
  } // namespace


  std::unique_ptr<PolymerScheme>
  make_high_order_scheme(const Discretization    &discretization,
                         const Parameters::Fluid &fluid,
                         const Modes             &modes)
  {
    return std::make_unique<HighOrderScheme>(discretization, fluid, modes);
  }
} // namespace OldroydSpheres::internal
