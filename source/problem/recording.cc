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
    const TensorField factor =
      state.polymer ? state.polymer->factor_on_mesh() : TensorField();

    const auto values_at = [&](const NodeIndex &node) {
      const unsigned int n = discretization.nodes.local_index(node);

      NodeValues values;
      for (unsigned int c = 0; c < 3; ++c)
        values.velocity[c] = state.flow.current.field[c].local_element(n);
      values.velocity[0] +=
        flow.couette(discretization.lattice.height(node[2]));
      values.pressure = discretization.pressure_at(pressure, node);
      if (state.polymer)
        {
          values.conformation   = conformation_of(tensor_at(factor, n));
          values.polymer_stress = state.polymer->stress_of(values.conformation);
        }
      return values;
    };

    recorder.add_snapshot(
      time,
      state.suspension.state.spheres.on_first_rank(),
      [&](const std::string &directory, const std::string &stem) {
        write_fields(discretization, values_at, time, directory, stem);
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
