#include <oldroyd_spheres/output/field_writer.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/problem/recording.h>

namespace OldroydSpheres::internal
{
  void
  record_snapshot(State &state, Recorder &recorder)
  {
    const Discretization &discretization = state.discretization;
    const double          time           = state.clock.state.time;
    const UndisturbedFlow flow           = state.clock.flow_at(time);
    const ScalarField     pressure       = state.flow.pressure();
    pressure.update_ghost_values();
    const TensorFields factors =
      state.polymer ? state.polymer->factors_on_mesh() : TensorFields();

    const auto values_at = [&](const NodeIndex &node) {
      const unsigned int n = discretization.nodes.local_index(node);

      NodeValues values;
      for (unsigned int c = 0; c < 3; ++c)
        values.velocity[c] = state.flow.current.field[c].local_element(n);
      values.velocity[0] +=
        flow.couette(discretization.lattice.height(node[2]));
      values.pressure         = discretization.pressure_at(pressure, node);
      values.conformations[0] = identity;
      for (unsigned int m = 0; m < factors.size(); ++m)
        {
          values.conformations[m] = conformation_of(tensor_at(factors[m], n));
          values.polymer_stress =
            values.polymer_stress +
            state.polymer->modes[m].stress_of(values.conformations[m]);
        }
      return values;
    };

    recorder.add_snapshot(
      time,
      state.suspension.state.spheres.on_first_rank(),
      [&](const std::string &directory, const std::string &stem) {
        write_fields(discretization,
                     values_at,
                     std::max<unsigned int>(factors.size(), 1),
                     time,
                     directory,
                     stem);
      });
  }


  void
  record_checkpoint(State                   &state,
                    Recorder                &recorder,
                    const Recorder::Occasion occasion)
  {
    state.save_fields([&](const NodalFields &fields) {
      recorder.write_checkpoint(state.clock.state.time,
                                state.clock.state.n_steps,
                                state.save(),
                                fields,
                                occasion);
    });
  }
} // namespace OldroydSpheres::internal
