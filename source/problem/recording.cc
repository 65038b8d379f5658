#include <oldroyd_spheres/output/field_writer.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/problem/recording.h>

namespace OldroydSpheres::internal
{
  void
  record_snapshot(State &state, Recorder &recorder)
  {
    const NodeLayout     &layout   = state.layout;
    const double          time     = state.clock.state.time;
    const UndisturbedFlow flow     = state.clock.flow_at(time);
    const ScalarField    &pressure = state.flow.pressure[0];

    TensorFields  none;
    TensorFields &factors = state.polymer ? state.polymer->factors : none;
    for (TensorField &factor : factors)
      layout.update_ghosts(factor);

    const auto values_at = [&](const NodeIndex &node) {
      const unsigned int n = layout.index(node);

      NodeValues values;
      values.fluid_fraction = layout.region.share(node);
      if (values.fluid_fraction == 0)
        {
          // The solid shows the walls' velocity, and not that of its fictitious
          // fluid.
          values.velocity[0] =
            layout.region.channel.is_duct() ? flow.mean_velocity : 0;
          values.conformations.fill(identity);
          return values;
        }

      for (unsigned int c = 0; c < 3; ++c)
        values.velocity[c] = state.flow.current.field[c].local_element(n);
      values.velocity[0] += flow.couette(layout.lattice.height(node[2]));
      if (pressure.size() > 0) // A fluid that starts at rest has had no solve.
        values.pressure = pressure.local_element(n);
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
      views_of(state.suspension.bodies.on_first_rank(), state.parameters),
      [&](const std::string &directory, const std::string &stem) {
        write_fields(layout.tiles,
                     values_at,
                     {std::max<unsigned int>(factors.size(), 1),
                      layout.region.channel.has_immersed_walls()},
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
    Archive archive;
    state.serialize(archive);
    recorder.write_checkpoint(state.clock.state.time,
                              state.clock.state.n_steps,
                              archive.text(),
                              state.fields(),
                              occasion);
  }
} // namespace OldroydSpheres::internal
