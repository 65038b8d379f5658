#include <oldroyd_spheres/output/field_writer.h>
#include <oldroyd_spheres/problem/recording.h>

#include <sstream>

namespace OldroydSpheres::internal
{
  void
  record_snapshot(State &state, Recorder &recorder)
  {
    const Discretization &discretization = state.discretization;
    const double          time           = state.clock.state.time;
    const double          shear_rate     = state.clock.flow_at(time).shear_rate;
    const ScalarField     pressure       = state.flow.pressure();
    pressure.update_ghost_values();

    const auto values_at = [&](const NodeIndex &node) {
      const unsigned int n = discretization.nodes.local_index(node);

      NodeValues values;
      for (unsigned int c = 0; c < 3; ++c)
        values.velocity[c] = state.flow.current.field[c].local_element(n);
      values.velocity[0] += shear_rate * discretization.lattice.height(node[2]);
      values.pressure = discretization.pressure_at(pressure, node);
      if (state.polymer)
        {
          values.conformation   = state.polymer->conformation_at(n);
          values.polymer_stress = state.polymer->stress_at(n);
        }
      return values;
    };

    recorder.add_snapshot(
      time,
      state.suspension.state.spheres,
      [&](const std::string &directory, const std::string &stem) {
        write_fields(discretization, values_at, directory, stem);
      });
  }


  void
  record_checkpoint(State &state, Recorder &recorder)
  {
    recorder.write_checkpoint(state.clock.state.time,
                              state.clock.state.n_steps,
                              state.save(),
                              state.fields());
  }


  namespace
  {
    /** No grid resolves a narrow gap, where lubrication stands in for it. */
    bool
    lies_in_a_contact(const Vector3 &point, const State &state)
    {
      const Suspension::State &suspension = state.suspension.state;
      const Vector3           &box        = state.parameters.domain.size;
      return std::any_of(
        suspension.contacts.begin(),
        suspension.contacts.end(),
        [&](const Contact &contact) {
          const Sphere &sphere = suspension.spheres[contact.second];
          Vector3       d      = point - sphere.center +
                      (sphere.radius + contact.gap / 2) * contact.normal;
          for (const unsigned int periodic : {0, 1})
            d[periodic] = std::remainder(d[periodic], box[periodic]);
          return d.norm() < sphere.radius;
        });
    }
  } // namespace


  std::string
  doubt_about_stress(const State &state)
  {
    // At this roughness, the peak is on average over twice its two neighbors.
    if (!state.polymer || state.polymer->statistics.roughness < 1)
      return "";
    if (lies_in_a_contact(state.discretization.lattice.position(
                            state.polymer->statistics.longest_node),
                          state))
      return "";

    std::ostringstream text;
    text << "From t = " << state.clock.state.time
         << ", the grid no longer resolves the polymer's stress: its peak, "
         << state.polymer->describe_longest()
         << ", is one cell wide. Raise Domain/Cells across the gap, or lower "
            "Fluid/Relaxation time, and compare.";
    return text.str();
  }
} // namespace OldroydSpheres::internal
