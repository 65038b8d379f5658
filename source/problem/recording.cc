#include <oldroyd_spheres/output/field_writer.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/problem/nodal_values.h>
#include <oldroyd_spheres/problem/recording.h>

namespace OldroydSpheres::internal
{
  void
  record_snapshot(State &state, Recorder &recorder)
  {
    const double      time = state.clock.state.time;
    const NodalValues values(state);

    recorder.add_snapshot(
      time,
      views_of(state.suspension.bodies.on_first_rank(), state.parameters),
      [&](const std::string &directory, const std::string &stem) {
        write_fields(state.layout.tiles,
                     std::cref(values),
                     values.arrays,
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
