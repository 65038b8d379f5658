#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/forecast.h>
#include <oldroyd_spheres/polymer/path_stretching.h>
#include <oldroyd_spheres/polymer/paths.h>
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
                      const ConstitutiveModel &model)
        : lattice(discretization.lattice)
        , fluid(fluid)
        , model(model)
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
      advect(const TimeStep     &step,
             const CarryingFlow &flow,
             const double        stiffness,
             const TensorField  &factor,
             TensorField        &result,
             TensorField        &spare) override
      {
        forecast = Forecast(step, fluid, stiffness);
        paths.forecast(step, flow, forecast.start_trend, forecast.added.trend);
        stretching.emplace(model, fluid.relaxation_time, step.size);
        start_rate = flow.walls.shear_rate - flow.shear_change / 2;
        end_rate   = flow.walls.shear_rate + flow.shear_change / 2;

        std::vector<Symmetric> plane_sums(lattice.nz + 1);
        for (const Segment &run : runs)
          depart(run, factor, result, plane_sums[run.first[2]]);
        paths.carry(result, spare);
        find_corrections(step, plane_sums);
      }

      void
      stretch_and_relax(const unsigned int number,
                        const Tensors      C) const override
      {
        const Segment           &run = runs[number];
        alignas(64) RunGradients gradient;
        find_gradient(run, paths.end, end_rate, gradient);
        stretching->arrive(gradient, C, run.length);
        if (!corrections.empty())
          corrections[run.first[2]].apply(C, run.length);
      }

      AddedViscosity
      added_viscosity(const TimeStep &, double /* stiffness */) const override
      {
        return forecast.added;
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
              add_friction(layout,
                           row,
                           paths.end[c],
                           added_viscosity,
                           forecast.short_wave_viscosity,
                           on_rows[c],
                           scratch);
          }
        transfer.to_mesh(on_rows, force);
      }

    private:
      void
      find_gradient(const Segment     &run,
                    const VectorField &disturbance,
                    const double       shear_rate,
                    RunGradients      &gradient) const
      {
        wide_gradient(layout, run, disturbance, gradient);
        for (int i = 0; i < run.length; ++i)
          gradient[0][2][i] += shear_rate;
      }

      /** All that happens at the start of a run's paths. */
      void
      depart(const Segment     &run,
             const TensorField &factor,
             TensorField       &result,
             Symmetric         &plane_sum)
      {
        const int                n = run.length;
        alignas(64) RunGradients gradient;
        find_gradient(run, paths.start, start_rate, gradient);
        paths.trace(run, gradient);

        RunTensors    storage;
        const Tensors C = storage;
        transform<conformation_of>(
          TensorsAt<const double>{values_of(factor, run.offset)}, n, C);
        plane_sum = plane_sum + Symmetric{sum(C.c[0], n),
                                          sum(C.c[1], n),
                                          sum(C.c[2], n),
                                          sum(C.c[3], n),
                                          sum(C.c[4], n),
                                          sum(C.c[5], n)};
        stretching->depart(gradient, C, n);
        transform<factor_of>(C, n, Tensors{values_of(result, run.offset)});
      }

      void
      find_corrections(const TimeStep &step, std::vector<Symmetric> &plane_sums)
      {
        dealii::ArrayView<double> entries(&plane_sums[0].xx,
                                          6 * plane_sums.size());
        sum_over_ranks(entries, nodes().communicator());

        std::vector<PlaneShear> shears;
        for (int k = 0; k <= lattice.nz; ++k)
          shears.push_back({1. / lattice.nx / lattice.ny * plane_sums[k],
                            start_rate + paths.mean_slope(k),
                            end_rate + paths.mean_slope(k)});
        corrections =
          shear_corrections(model, fluid.relaxation_time, step.size, shears);
      }

      const Lattice              lattice;
      const Parameters::Fluid   &fluid;
      const ConstitutiveModel   &model;
      const WholeRows            layout;
      const RowTransfer          transfer;
      const std::vector<Segment> runs;

      // Of the present step.
      Paths                         paths;
      std::optional<PathStretching> stretching;
      std::vector<ShearCorrection>  corrections; ///< For each plane.
      Forecast                      forecast;
      double                        start_rate = 0, end_rate = 0;
    };
  } // namespace


  std::unique_ptr<PolymerScheme>
  make_high_order_scheme(const Discretization    &discretization,
                         const Parameters::Fluid &fluid,
                         const ConstitutiveModel &model)
  {
    return std::make_unique<HighOrderScheme>(discretization, fluid, model);
  }
} // namespace OldroydSpheres::internal
