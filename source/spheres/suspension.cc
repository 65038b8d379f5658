#include <oldroyd_spheres/spheres/suspension.h>

#include <deal.II/base/symmetric_tensor.h>

#include <utility>

namespace OldroydSpheres::internal
{
  Suspension::Suspension(const Parameters &parameters,
                         Ownership         ownership,
                         const double      reach)
    : enclosure(parameters.domain)
    , ownership(std::move(ownership))
    , bodies(own_part_of(bodies_at_start(parameters), this->ownership))
    , parameters(parameters)
    , reach(reach)
    , mover(enclosure, least_gap(parameters))
  {
    meet_neighbors();
  }


  void
  Suspension::serialize(Archive &archive)
  {
    std::vector<Body> all = archive.is_loading() ? bodies_at_start(parameters) :
                                                   bodies.on_first_rank();
    archive(all);
    if (archive.is_loading())
      {
        bodies = own_part_of(all, ownership);
        meet_neighbors();
      }
  }


  Repartition
  Suspension::change_owners()
  {
    Repartition repartition(bodies, ownership);
    if (repartition.is_needed())
      {
        repartition.pass(bodies);
        meet_neighbors();
      }
    return repartition;
  }


  void
  Suspension::meet_neighbors()
  {
    bodies = with_ghosts(std::move(bodies), enclosure.box, reach);
  }


  PerBody<Vector6>
  Suspension::velocities_midway(const TimeStep &step) const
  {
    PerBody<Vector6> velocities(bodies.partition);
    for (const int s : bodies.known())
      velocities[s] = step.at_middle(bodies[s].advection_velocity,
                                     bodies[s].earlier_advection_velocity);
    return velocities;
  }


  void
  Suspension::move(const TimeStep                &step,
                   const SphereMover::WantedGaps &wanted_gaps)
  {
    PerBody<Vector6> displacements = velocities_midway(step);
    for (Vector6 &displacement : displacements.values)
      displacement *= step.size;

    // The paper sub-cycles. A second-order path needs no help around a pair.
    constexpr unsigned int lie_sub_steps = 10;
    mover.move(bodies,
               displacements,
               wanted_gaps,
               step.is_second_order ? 1 : lie_sub_steps);
    meet_neighbors();
  }


  RigidBodySystem
  Suspension::equations(const TimeStep         &step,
                        const PerBody<Vector6> &external_loads) const
  {
    RigidBodySystem system{{}, external_loads, {}};
    system.prescribed = decltype(system.prescribed)(bodies.partition);

    const BackwardDifference difference(step);
    const double             density = parameters.fluid.inertial_density();
    for (const int s : bodies.owned())
      {
        const Body    &body = bodies[s];
        const Vector6 &V    = body.velocity;

        const double mass =
          body.mass() - InnerFluid::implicit_mass(body, density);
        const Matrix3 I       = body.density * body.shape.inertia();
        const Matrix6 inertia = block_diagonal(mass * unit_matrix(), I);
        for (unsigned int i = 0; i < 6; ++i)
          {
            const bool is_held = i < 3 ? !is_free_along(i, body.motion) :
                                         body.motion == Motion::fixed;
            if (is_held || (step.size == 0 && body.density > 0))
              system.prescribed[s][i] = V[i];
          }
        system.blocks.push_back({s, s, difference.of_next * inertia});

        // Euler's equation has I dw/dt + w x I w, whose last term is explicit.
        const Vector3 w = angular_part(step.at_end(V, body.earlier_velocity));
        system.right_hand_side[s] -= join({}, cross_product_3d(w, I * w));
        system.right_hand_side[s] +=
          body.inner_fluid.rate(step) -
          inertia * difference({}, V, body.earlier_velocity);
      }
    system.prescribed.update_ghosts();
    return system;
  }


  void
  Suspension::set_advection_velocities(const PerBody<Vector6> &velocities)
  {
    for (const int s : bodies.known())
      bodies[s].earlier_advection_velocity =
        std::exchange(bodies[s].advection_velocity, velocities[s]);
  }


  void
  Suspension::set_solution(const TimeStep           &step,
                           const PerBody<Vector6>   &velocities,
                           const PerBody<FluidLoad> &loads)
  {
    set_advection_velocities(velocities);

    const double density = parameters.fluid.inertial_density();
    for (const int s : bodies.known())
      {
        Body         &body         = bodies[s];
        const Vector6 acceleration = BackwardDifference(step)(
          velocities[s], body.velocity, body.earlier_velocity);
        body.earlier_velocity = std::exchange(body.velocity, velocities[s]);
        body.load             = loads[s].force_and_torque;
        body.stresslet        = loads[s].first_moment;
        if (density > 0)
          {
            body.inner_fluid.add_loads(step, acceleration, density, body);
            body.inner_fluid.advance(
              step, body, loads[s].inner_motion, density);
          }
        body.stresslet = deviator(symmetrize(body.stresslet));
      }
  }
} // namespace OldroydSpheres::internal
