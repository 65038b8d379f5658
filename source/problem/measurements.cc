#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/polymer/as_matrix.h>
#include <oldroyd_spheres/polymer/stencil_choice.h>
#include <oldroyd_spheres/problem/measurements.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** This rank's share of the polymer's stress in a true-size sphere. */
    Symmetric
    local_stress_inside(const State &state, const unsigned int number)
    {
      const Sphere &sphere = state.suspension.state.spheres[number];
      if (has_published_polymer(state.parameters))
        return state.polymer->local_stress_integral(
          {sphere.center, sphere.radius}, 1);

      // The constraint makes the mean rate of strain vanish in the shell, as
      // the kernel blurs it. A sharp ball would take in viscous stress, which
      // the multipliers count already. This ramp has the kernel's variance.
      const double shell = state.coupling.shell_radius(number);
      return std::pow(sphere.radius / shell, 3) *
             state.polymer->local_stress_integral({sphere.center, shell}, 2.5);
    }

    /** The integral of the polymer's stress over each sphere. */
    std::vector<Matrix3>
    stresses_inside(const State &state)
    {
      const std::vector<Sphere> &spheres = state.suspension.state.spheres;
      std::vector<Matrix3>       integrals(spheres.size());
      if (!state.polymer || spheres.empty() ||
          state.parameters.method.coupling ==
            Parameters::Method::Coupling::published)
        return integrals;

      std::vector<Symmetric> shares;
      shares.reserve(spheres.size());
      for (unsigned int s = 0; s < spheres.size(); ++s)
        shares.push_back(local_stress_inside(state, s));
      dealii::ArrayView<double> entries(&shares[0].xx, 6 * shares.size());
      sum_over_ranks(entries, state.discretization.communicator);
      std::transform(
        shares.begin(), shares.end(), integrals.begin(), as_matrix);
      return integrals;
    }

    /** The mean of sigma_xz over both walls, from the flow next to them. */
    double
    wall_stress(const State &state, const double shear_rate)
    {
      double stress = state.parameters.fluid.solvent_viscosity *
                        (shear_rate + state.flow.current.wall_slope()) +
                      state.flow.added_wall_stress;
      if (state.polymer)
        stress +=
          state.polymer->modulus * state.polymer->statistics.wall_stress;

      const Vector3 &size = state.parameters.domain.size;
      return stress + (state.suspension.state.wall_force -
                       state.coupling.force_on_walls()) /
                        (2 * size[0] * size[1]);
    }
  } // namespace


  std::vector<FluidLoad>
  measure_loads(const State &state, const PointVector &multipliers)
  {
    // The divergence theorem over the fictitious fluid in a sphere turns the
    // traction on its surface into the multipliers and the stress inside.
    const std::vector<Vector6> totals = state.coupling.total_loads(multipliers);
    const std::vector<Matrix3> moments =
      state.coupling.first_moments(multipliers);
    const std::vector<Matrix3> inside = stresses_inside(state);

    std::vector<FluidLoad> loads(totals.size());
    for (unsigned int s = 0; s < loads.size(); ++s)
      loads[s] = {-totals[s], inside[s] - moments[s]};
    return loads;
  }


  FlowRow
  measure_flow(const State &state)
  {
    const std::vector<Sphere> &spheres = state.suspension.state.spheres;
    const Vector3             &size    = state.parameters.domain.size;
    const UndisturbedFlow flow = state.clock.flow_at(state.clock.state.time);

    FlowRow row;
    row.time        = state.clock.state.time;
    row.step_size   = state.clock.state.last_step;
    row.iterations  = state.n_iterations;
    row.shear_rate  = flow.shear_rate;
    row.strain      = state.clock.state.strain;
    row.wall_stress = wall_stress(state, row.shear_rate);
    row.flow_rate =
      state.flow.current.flow_rate() + flow.mean_velocity * size[1] * size[2];
    row.min_gap = smallest_gap(spheres, size);

    // Batchelor's average: the stress of the fluid, and for each sphere its
    // stresslet in place of the fictitious fluid's stress. Rough surfaces add
    // their own share.
    Matrix3 stress = state.suspension.state.contact_moment;
    for (const Sphere &sphere : spheres)
      stress += sphere.stresslet;
    for (const Matrix3 &inside : stresses_inside(state))
      stress -= inside;
    stress /= state.discretization.lattice.volume();

    if (state.polymer)
      {
        const PolymerStatistics &statistics = state.polymer->statistics;
        stress += state.polymer->modulus * as_matrix(statistics.mean_stress);
        row.max_trace      = trace(statistics.longest);
        row.min_eigenvalue = statistics.min_eigenvalue;
      }
    row.shear_stress =
      state.parameters.fluid.solvent_viscosity * row.shear_rate + stress[0][2];
    row.n1 = stress[0][0] - stress[2][2];
    row.n2 = stress[2][2] - stress[1][1];
    return row;
  }


  CarryingFlow
  measure_carrying_flow(const State &state, const TimeStep &step)
  {
    // The Lie scheme has found the flow at the step's end, and freezes it.
    const Clock       &clock = state.clock;
    const Disturbance &latest =
      step.is_second_order ? state.flow.current : state.flow.next;
    const UndisturbedFlow walls =
      step.is_second_order ? clock.mean_flow(step) : clock.flow_at(step.end());
    return {
      latest.field,
      state.flow.earlier.field,
      latest.plane_means(),
      walls,
      step.extrapolation() > 0 ?
        clock.mean_flow({step.start - step.previous_size, step.previous_size}) :
        walls,
      step.is_second_order ? clock.shear_change(step) : 0,
      latest.transport_speed(walls)};
  }
} // namespace OldroydSpheres::internal
