#include <oldroyd_spheres/spheres/suspension.h>

#include <deal.II/base/symmetric_tensor.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    Vector6
    velocities_of(const Sphere &sphere)
    {
      return join(sphere.velocity, sphere.angular_velocity);
    }
  } // namespace


  std::vector<Sphere>
  spheres_at_start(const Parameters &parameters)
  {
    std::vector<Sphere> all(parameters.spheres.size());
    for (unsigned int s = 0; s < all.size(); ++s)
      {
        static_cast<Parameters::Sphere &>(all[s]) = parameters.spheres[s];
        all[s].orientation                        = all[s].initial_orientation;
      }
    return all;
  }


  Suspension::Suspension(const Parameters &parameters,
                         Ownership         ownership,
                         const double      reach)
    : enclosure(parameters.domain.size)
    , ownership(std::move(ownership))
    , parameters(parameters)
    , reach(reach)
    , mover(enclosure, least_gap(parameters))
  {
    state.spheres = own_part_of(spheres_at_start(parameters), this->ownership);
    state.drift   = PerBody<Vector6>(state.spheres.partition);
    state.inner_fluid = PerBody<InnerFluid>(state.spheres.partition);
    for (const int s : state.spheres.owned())
      {
        state.drift[s]       = velocities_of(state.spheres[s]);
        state.inner_fluid[s] = InnerFluid::at_rest(
          state.spheres[s], parameters.fluid.inertial_density());
      }
    state.earlier_drift = state.earlier_velocities = state.drift;

    meet_neighbors();
  }


  void
  Suspension::adopt(State owned)
  {
    state = std::move(owned);
    meet_neighbors();
  }


  Repartition
  Suspension::change_owners()
  {
    Repartition repartition(state.spheres, ownership);
    if (repartition.is_needed())
      {
        repartition.pass(state.spheres);
        repartition.pass(state.earlier_velocities);
        repartition.pass(state.drift);
        repartition.pass(state.earlier_drift);
        repartition.pass(state.inner_fluid);
        meet_neighbors();
      }
    return repartition;
  }


  void
  Suspension::meet_neighbors()
  {
    state.spheres = with_ghosts(state.spheres, parameters.domain.size, reach);
    for (PerBody<Vector6> *velocities :
         {&state.earlier_velocities, &state.drift, &state.earlier_drift})
      velocities->change_ghosts(state.spheres.partition);
  }


  void
  Suspension::move(const TimeStep                &step,
                   const SphereMover::WantedGaps &wanted_gaps)
  {
    PerBody<Vector6> displacements(state.spheres.partition);
    for (const int s : state.spheres.owned())
      displacements[s] =
        step.size * step.at_middle(state.drift[s], state.earlier_drift[s]);

    // The paper sub-cycles. A second-order path needs no help around a pair.
    const unsigned int n_sub_steps = step.is_second_order ? 1 : 10;
    mover.move(state.spheres, displacements, wanted_gaps, n_sub_steps);
    meet_neighbors();
  }


  RigidBodySystem
  Suspension::equations(const TimeStep &step,

                        const PerBody<Vector6> &external_loads) const
  {
    RigidBodySystem system{{}, external_loads, {}};
    system.prescribed = decltype(system.prescribed)(state.spheres.partition);

    const BackwardDifference difference(step);
    const double             density = parameters.fluid.inertial_density();
    for (const int s : state.spheres.owned())
      {
        const Sphere &sphere = state.spheres[s];
        const Vector6 V      = velocities_of(sphere);

        const double mass =
          sphere.mass() - InnerFluid::implicit_mass(sphere, density);
        const Matrix3 I       = sphere.density * shape_of(sphere).inertia();
        const Matrix6 inertia = block_diagonal(mass * unit_matrix(), I);
        for (unsigned int i = 0; i < 6; ++i)
          {
            const bool is_held = i < 3 ? sphere.motion != Motion::free :
                                         sphere.motion == Motion::fixed;
            if (is_held || (step.size == 0 && sphere.density > 0))
              system.prescribed[s][i] = V[i];
          }
        system.blocks.push_back({s, s, difference.of_next * inertia});

        // Euler's equation has I dw/dt + w x I w, whose last term is explicit.
        const Vector3 w =
          angular_part(step.at_end(V, state.earlier_velocities[s]));
        system.right_hand_side[s] -= join({}, cross_product_3d(w, I * w));
        system.right_hand_side[s] +=
          state.inner_fluid[s].rate(step) -
          inertia * difference({}, V, state.earlier_velocities[s]);
      }
    system.prescribed.update_ghosts();
    return system;
  }


  void
  Suspension::set_drift(const PerBody<Vector6> &velocities)
  {
    state.earlier_drift = std::exchange(state.drift, velocities);
  }


  void
  Suspension::set_solution(const TimeStep           &step,
                           const PerBody<Vector6>   &velocities,
                           const PerBody<FluidLoad> &loads)
  {
    set_drift(velocities);

    for (const int s : state.spheres.known())
      {
        Sphere       &sphere       = state.spheres[s];
        const Vector6 acceleration = BackwardDifference(step)(
          velocities[s], velocities_of(sphere), state.earlier_velocities[s]);
        state.earlier_velocities[s] = velocities_of(sphere);
        sphere.velocity             = linear_part(velocities[s]);
        sphere.angular_velocity     = angular_part(velocities[s]);
        sphere.force                = linear_part(loads[s].force_and_torque);
        sphere.torque               = angular_part(loads[s].force_and_torque);
        sphere.stresslet            = loads[s].first_moment;

        if (const double density = parameters.fluid.inertial_density();
            density > 0 && state.spheres.partition->owns(s))
          {
            state.inner_fluid[s].add_loads(step, acceleration, density, sphere);

            // The published coupling holds all of that fluid to the sphere.
            const Vector6 &inner = loads[s].inner_motion;
            state.inner_fluid[s].advance(
              step,
              sphere,
              parameters.method.coupling ==
                  Parameters::Method::Coupling::published ?
                join(sphere.velocity, angular_part(inner)) :
                inner,
              density);
          }
      }

    for (const int s : state.spheres.owned())
      state.spheres[s].stresslet =
        deviator(symmetrize(state.spheres[s].stresslet));
  }
} // namespace OldroydSpheres::internal
