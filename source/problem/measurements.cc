#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/flow/mean_motion.h>
#include <oldroyd_spheres/polymer/as_matrix.h>
#include <oldroyd_spheres/problem/measurements.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The integral of the stress beyond the solvent's over each owned sphere.
     */
    std::vector<Matrix3>
    stresses_inside(const State &state)
    {
      const std::vector<Solid> solids = owned_solids(state.suspension.bodies);
      std::vector<Matrix3>     integrals(solids.size());
      if (!state.viscous && (!state.polymer || state.method.fills_bodies))
        return integrals;

      // The constraint makes the mean rate of strain vanish in the shell, as
      // the kernel blurs it. A sharp ball would take in viscous stress, which
      // the multipliers count already. The wider ramp has the kernel's
      // variance.
      constexpr double sharp_ramp = 1, kernel_ramp = 2.5;
      const bool       is_sharp  = state.viscous ? state.method.fills_bodies :
                                                   !state.method.is_semi_lagrangian;
      const auto       layers_of = [&](const unsigned int n) {
        return is_sharp ? std::vector<Layer>{{0, 1}} :
                                state.coupling.sphere_points[n].layers;
      };
      std::vector<Solid> shells;
      for (unsigned int n = 0; n < solids.size(); ++n)
        for (const Layer &layer : layers_of(n))
          shells.push_back(
            {solids[n].center, solids[n].shape.grown(-layer.depth)});
      const double                 ramp = is_sharp ? sharp_ramp : kernel_ramp;
      const std::vector<Symmetric> in_shells =
        state.viscous ? state.viscous->integrals(shells, ramp) :
                        state.polymer.value().stress().integrals(shells, ramp);

      // The mean in the shell stands for the whole body.
      for (unsigned int n = 0, shell = 0; n < solids.size(); ++n)
        {
          double volume = 0;
          for (const Layer &layer : layers_of(n))
            {
              volume += layer.weight * shells[shell].shape.volume();
              integrals[n] += layer.weight * as_matrix(in_shells[shell++]);
            }
          integrals[n] *= solids[n].shape.volume() / volume;
        }
      return integrals;
    }

    /**
     * What inertia takes from the stress that a sphere transmits. The stresslet
     * has the acceleration of the fluid inside, and the grid's Reynolds stress
     * has that fluid's fluctuations. The sphere's excess mass adds its own.
     */
    Matrix3
    momentum_flux_of(const int s, const State &state)
    {
      const Body   &sphere  = state.suspension.bodies[s];
      const double  density = state.parameters.fluid.density;
      const Vector3 slip =
        state.flow.current.slip_of(linear_part(sphere.velocity), sphere.center);
      const Matrix3 W = cross_matrix(angular_part(sphere.velocity));
      const Matrix3 fluctuations =
        sphere.shape.volume() * outer_product(slip, slip) +
        W * sphere.shape.second_moment() * transpose(W);

      const Matrix3 &moment = sphere.inner_fluid.moment_of_acceleration;
      const double   excess =
        is_free_along(0, sphere.motion) ? sphere.density - density : 0;
      return (density + excess) / 2 * (moment + transpose(moment)) +
             excess * fluctuations;
    }

    /** The drag along x on a duct's wall, over its area, from the balance of
     * momentum. */
    double
    duct_stress(const State &state)
    {
      const Channel &channel   = state.layout.region.channel;
      double         of_bodies = 0;
      for (const Vector6 &load :
           state.coupling.total_loads(state.multipliers).values)
        of_bodies += load[0];

      double drag = over_ranks(MPI_SUM, of_bodies, state.layout.communicator) -
                    state.flow.pressure_gradient * channel.volume() -
                    state.flow.momentum_rate;
      for (const Vector6 &load : state.contacts.outline_loads)
        drag += load[0];
      return drag / (channel.size[0] * channel.perimeter());
    }
  } // namespace


  double
  wall_stress(const State       &state,
              const Disturbance &velocity,
              const PointVector &multipliers,
              const double       force_in_gaps)
  {
    double stress = state.flow.solvent_viscosity *
                      (velocity.walls.shear_rate + velocity.wall_slope()) +
                    state.flow.added_wall_stress;
    if (state.polymer)
      stress += state.polymer->wall_stress();
    if (state.viscous)
      stress += state.viscous->means().on_walls;
    const Vector3 &size = state.parameters.domain.size;
    return stress +
           (force_in_gaps - state.coupling.force_on_walls(multipliers)) /
             (2 * size[0] * size[1]);
  }

  std::vector<Matrix3>
  body_stresses(const State &state)
  {
    const Bodies        &spheres  = state.suspension.bodies;
    std::vector<Matrix3> stresses = stresses_inside(state);
    for (unsigned int n = 0; n < stresses.size(); ++n)
      {
        const int s = spheres.owned()[n];
        stresses[n] = spheres[s].stresslet - stresses[n];
        if (state.parameters.fluid.has_inertia)
          stresses[n] -= momentum_flux_of(s, state);
      }
    return stresses;
  }

  PerBody<FluidLoad>
  measure_loads(const State &state, const PerBody<Vector6> &velocities)
  {
    // The divergence theorem over the fictitious fluid in a sphere turns the
    // traction on its surface into the multipliers and the stress inside.
    const PerBody<Vector6> totals =
      state.coupling.total_loads(state.multipliers);
    const PerBody<Matrix3> moments =
      state.coupling.first_moments(state.multipliers);
    const std::vector<Matrix3> inside = stresses_inside(state);
    std::vector<Vector6>       inner =
      state.parameters.fluid.has_inertia ?
              mean_motions_in(owned_solids(state.suspension.bodies),
                        state.flow.next,
                        state.layout) :
              std::vector<Vector6>(inside.size());

    if (state.method.fills_bodies)
      for (unsigned int n = 0; n < inner.size(); ++n)
        inner[n] =
          join(linear_part(velocities.values[n]), angular_part(inner[n]));

    PerBody<FluidLoad> loads(totals.partition);
    for (unsigned int n = 0; n < inside.size(); ++n)
      loads.values[n] = {
        -totals.values[n], inside[n] - moments.values[n], inner[n]};
    return loads;
  }


  FlowRow
  measure_flow(const State &state)
  {
    const Bodies         &spheres = state.suspension.bodies;
    const Channel        &channel = state.layout.region.channel;
    const UndisturbedFlow flow    = state.clock.flow_at(state.clock.state.time);

    FlowRow row;
    row.time              = state.clock.state.time;
    row.step_size         = state.clock.state.last_step;
    row.iterations        = state.n_iterations;
    row.shear_rate        = flow.shear_rate;
    row.strain            = state.clock.state.strain;
    row.wall_stress       = channel.is_duct() ?
                              duct_stress(state) :
                              wall_stress(state,
                                    state.flow.current,
                                    state.multipliers,
                                    state.contacts.state.wall_force);
    row.flow_rate         = state.flow.flow_rate();
    row.pressure_gradient = state.flow.pressure_gradient;
    row.min_gap           = smallest_gap(spheres, state.suspension.enclosure);

    // Batchelor's average: the stress of the fluid, and for each sphere its
    // stresslet in place of the fictitious fluid's stress. Rough surfaces add
    // their own share.
    Matrix3 stress;
    for (const Matrix3 &of_body : body_stresses(state))
      stress += of_body;
    dealii::ArrayView<double> entries(&stress[0][0], 9);
    sum_over_ranks(entries, spheres.communicator());
    stress += state.contacts.state.contact_moment;
    stress /= channel.volume();
    stress -= state.parameters.fluid.inertial_density() *
              state.flow.current.fluctuations.mean_square;

    if (state.viscous)
      stress += as_matrix(state.viscous->means().in_channel);
    if (state.polymer)
      {
        stress += as_matrix(state.polymer->mean_stress());
        row.max_trace      = trace(state.polymer->longest().longest);
        row.min_eigenvalue = state.polymer->min_eigenvalue();
      }

    // Cylinders do not deform, and so leave all of the shear to the rest.
    const double mean_rate =
      row.shear_rate * (channel.size[0] * channel.area() / channel.volume());
    row.shear_stress = state.flow.solvent_viscosity * mean_rate + stress[0][2];
    row.n1           = stress[0][0] - stress[2][2];
    row.n2           = stress[2][2] - stress[1][1];
    return row;
  }


  std::vector<ObstacleLoad>
  measure_obstacles(const State &state)
  {
    // A fluid that starts at rest has had no solve, and so no lubrication.
    const std::vector<Vector6> &in_gaps = state.contacts.outline_loads;

    std::vector<ObstacleLoad> loads;
    for (Vector6 load : state.flow.cylinder_loads())
      {
        load += in_gaps.empty() ? Vector6() : in_gaps[loads.size()];
        loads.push_back({linear_part(load), angular_part(load)[1]});
      }
    return loads;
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
    CarryingFlow flow = {
      latest.field,
      state.flow.earlier.field,
      latest.advection_velocities(),
      walls,
      step.extrapolation() > 0 ?
        clock.mean_flow({step.start - step.previous_size, step.previous_size}) :
        walls,
      step.is_second_order ? clock.shear_change(step) : 0,
      latest.transport_speed(walls)};
    for (unsigned int n = 0; n < state.yield_layers.size(); ++n)
      flow.yield_shares.at(n) = &state.yield_layers[n].shares;
    return flow;
  }
} // namespace OldroydSpheres::internal
