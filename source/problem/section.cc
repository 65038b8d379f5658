#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/coupling/wall_markers.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/polymer/as_matrix.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/steady_state.h>
#include <oldroyd_spheres/problem/flow_step.h>
#include <oldroyd_spheres/problem/measurements.h>
#include <oldroyd_spheres/problem/section.h>
#include <oldroyd_spheres/problem/state.h>
#include <oldroyd_spheres/problem/step_control.h>
#include <oldroyd_spheres/spheres/initial_spheres.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr int thin = 4;

    /** The channel with a constant forcing, without bodies, inertia or output.
     */
    Input
    thin_input(const Parameters &whole, const UndisturbedFlow &flow)
    {
      Input       input{whole, "", {}, {}};
      Parameters &parameters = input.parameters;
      parameters.spheres.clear();
      parameters.fluid.has_inertia = false;
      parameters.time              = {};
      parameters.output            = {};
      parameters.method.solver     = Parameters::Method::Solver::fourier;

      const Channel channel = channel_of(whole.domain);
      for (const unsigned int d : {0, 1})
        if (d == channel.axis() || !channel.has_immersed_walls())
          {
            parameters.domain.cells[d] = thin;
            parameters.domain.size[d]  = thin * whole.domain.cell_size;
          }
      const double narrowing = parameters.domain.size[1] / whole.domain.size[1];

      const auto constant = [&](const std::string &key, const double value) {
        input.settings["Flow/" + key] = spell(value);
        return [value](double) { return value; };
      };
      parameters.flow.shear_rate = constant("Shear rate", flow.shear_rate);
      parameters.flow.mean_velocity =
        constant("Mean velocity", flow.mean_velocity);
      parameters.flow.pressure_gradient =
        constant("Pressure gradient", flow.pressure_gradient);
      if (whole.flow.shear_stress)
        parameters.flow.shear_stress =
          constant("Shear stress", (*whole.flow.shear_stress)(0));
      parameters.flow.flow_rate.reset();
      if (flow.set_flow_rate)
        parameters.flow.flow_rate =
          constant("Flow rate", narrowing * *flow.set_flow_rate);

      if (flow.units)
        {
          UnitFlows units = *flow.units;
          for (PlanarFlow *const unit : {&units.of_shear_rate,
                                         &units.of_pressure_gradient,
                                         &units.of_mean_velocity})
            unit->flow_rate *= narrowing;
          parameters.flow.unit_flows =
            std::make_shared<UnitFlows>(std::move(units));
        }
      return input;
    }

    void
    solve_without_bodies(State &state, const Flow::Forcing &forcing)
    {
      const Bodies &none = state.suspension.bodies;
      state.coupling.place(none);
      SphereUnknowns unknowns{{}, PerBody<Vector6>(none.partition)};
      state.flow.solve(forcing,
                       state.coupling,
                       state.suspension.equations({}, unknowns.velocities),
                       unknowns);
      state.flow.accept();
    }

    /** The nodes of a section: plane after plane, and in each along the
     * `across` axis. */
    struct Section
    {
      explicit Section(const NodeLayout &layout)
        : across(1 - layout.region.channel.axis())
        , width(across == 0 ? layout.lattice.nx : layout.lattice.ny)
      {
      }

      /** For any node of the run's own lattice. */
      std::size_t
      place_of(const NodeIndex &node) const
      {
        return std::size_t(node[2]) * width + node[across] % width;
      }

      /** value_at(node, local index) for all of them, on every rank. */
      template <typename Value, typename Function>
      std::vector<Value>
      gather(const NodeLayout &layout, const Function &value_at) const
      {
        std::vector<Value> values(std::size_t(width) * (layout.lattice.nz + 1));
        for (const Segment &row : layout.rows)
          for (NodeIndex node = row.first;
               node[0] < row.length && node[1 - across] == 0;
               ++node[0])
            values[place_of(node)] = value_at(node, layout.index(node));

        dealii::ArrayView<double> entries(
          reinterpret_cast<double *>(values.data()),
          values.size() * sizeof(Value) / sizeof(double));
        sum_over_ranks(entries, layout.communicator);
        return values;
      }

      unsigned int across;
      int          width;
    };

    /** At the nodes in the fluid, and on the immersed walls. */
    double
    highest_shear_rate(const PlanarFlow &flow, const NodeLayout &layout)
    {
      const Lattice &lattice = layout.lattice;
      double         highest = 0;
      const auto     note    = [&](const Matrix3 &L) {
        highest = std::max(highest, (L + transpose(L)).norm() / std::sqrt(2.));
      };

      for (int k = 0; k <= lattice.nz; ++k)
        for (int a = 0; a < flow.n_across; ++a)
          if (layout.region.share({a, a, k}) == 1)
            note(flow.gradient(lattice.position({a, a, k})));
      for (const WallMarker &marker :
           wall_markers(layout.region.channel, lattice))
        note(flow.gradient_at_wall(marker.on_wall, marker.normal));
      return highest;
    }

    /** Step on until the polymer no longer changes within a relaxation time. */
    std::vector<std::vector<Symmetric>>
    march_to_steady_state(State &state, const double longest_time)
    {
      // As a share of C - I. About as much again is left to come.
      constexpr double tolerance = 1e-4;

      Polymer            &polymer = state.polymer.value();
      const Extensions    none;
      const ExternalLoads loads(state.parameters, none);
      const auto          solve_flow = [&](const TimeStep &step) {
        const Bodies &bodies = state.suspension.bodies;
        state.coupling.place(bodies);
        FlowStep(
          state,
          step,
          step.end(),
          {{}, nullptr, step},
          state.suspension.equations({}, PerBody<Vector6>(bodies.partition)))
          .solve();
        state.flow.accept();
      };
      polymer.initialize(
        [](unsigned int, const NodeIndex &) { return identity; }, {});
      solve_flow({});

      std::vector<std::vector<Symmetric>> all(polymer.modes.size());
      while (!state.clock.is_at_end())
        {
          for (const double until = state.clock.state.time + longest_time;
               state.clock.state.time < until && !state.clock.is_at_end();)
            {
              const TimeStep step = StepControl(state, loads).step;
              state.clock.foresee(step);
              polymer.advect(step, measure_carrying_flow(state, step));
              polymer.stretch_and_relax({});
              solve_flow(step);
              state.clock.advance(step, 0);
            }

          bool is_steady = !all[0].empty();
          for (unsigned int m = 0; m < all.size(); ++m)
            {
              const std::vector<Symmetric> before = std::exchange(
                all[m],
                Section(state.layout)
                  .gather<Symmetric>(
                    state.layout, [&](const NodeIndex &, const unsigned int n) {
                      return conformation_of(tensor_at(polymer.factors[m], n));
                    }));
              double change = 0, size = 0;
              for (std::size_t n = 0; n < before.size(); ++n)
                {
                  change =
                    std::max(change, as_matrix(all[m][n] - before[n]).norm());
                  size = std::max(size, as_matrix(all[m][n] - identity).norm());
                }
              is_steady =
                is_steady && change <= tolerance * size +
                                         std::numeric_limits<float>::epsilon();
            }
          if (on_any_rank(is_steady, state.layout.communicator))
            return all;
        }
      throw RunError(
        sentence("The flow without bodies has not become steady by t = ",
                 state.clock.state.time,
                 ". Set Fluid/Initial conformation to rest, or lower "
                 "Fluid/Relaxation time."));
    }
  } // namespace


  void
  add_unit_flows(Input &input, MPI_Comm communicator)
  {
    Parameters &parameters    = input.parameters;
    Input       section       = thin_input(parameters, {});
    section.parameters.fluid  = {};
    section.parameters.method = {};
    section.parameters.method.tolerance =
      1e-12; // For any number of ranks alike.
    State             state(section, {}, communicator);
    const NodeLayout &layout = state.layout;

    const auto flow_of = [&](const UndisturbedFlow &cause) {
      solve_without_bodies(state, {cause, nullptr, {}});
      const Section nodes(layout);
      const auto    u = values_of(state.flow.current.field);
      PlanarFlow    flow{
        nodes.across,
        nodes.width,
        layout.lattice.nz,
        layout.lattice.h,
        nodes.gather<Vector3>(
          layout, [&](const NodeIndex &node, const unsigned int n) {
            return Vector3(
              {u[0][n] + cause.couette(layout.lattice.height(node[2])),
               u[1][n],
               u[2][n]});
          })};
      flow.flow_rate = state.flow.flow_rate() * parameters.domain.size[1] /
                       section.parameters.domain.size[1];
      flow.highest_rate = highest_shear_rate(flow, layout);
      return flow;
    };

    // A duct's walls cannot shear.
    UnitFlows units;
    units.of_mean_velocity = flow_of({0, 0, 1, 1, 1});
    units.of_shear_rate =
      flow_of({layout.region.channel.is_duct() ? 0. : 1., 0});
    units.of_pressure_gradient = flow_of({0, 1});
    parameters.flow.unit_flows = std::make_shared<UnitFlows>(std::move(units));
    follow_flow(parameters.spheres, parameters);
  }


  Polymer::ConformationAt
  initial_conformation(const Parameters &parameters,
                       const Modes      &modes,
                       MPI_Comm          communicator)
  {
    if (!parameters.fluid.starts_steady)
      return [](unsigned int, const NodeIndex &) { return identity; };

    const UndisturbedFlow flow = undisturbed_flow(parameters, 0);
    if (!flow.units && !flow.set_flow_rate && !parameters.flow.shear_stress)
      return [C = steady_conformations(
                modes, parameters.fluid, flow, parameters.domain.cells[2] + 1)](
               const unsigned int mode, const NodeIndex &node) {
        return C[mode][node[2]];
      };

    // The edge of a plug settles slowly.
    const double most_relaxation_times = yield_stress_of(modes) > 0 ? 1000 : 60;
    double       longest_time          = 0;
    for (const Mode &mode : modes)
      longest_time = std::max(longest_time, mode.relaxation_time);

    Input input               = thin_input(parameters, flow);
    input.parameters.time.end = most_relaxation_times * longest_time;
    State state(input, modes, communicator);
    return [C       = march_to_steady_state(state, longest_time),
            section = Section(state.layout)](const unsigned int mode,
                                             const NodeIndex   &node) {
      return C[mode][section.place_of(node)];
    };
  }
} // namespace OldroydSpheres::internal
