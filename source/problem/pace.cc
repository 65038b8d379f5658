#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/problem/external_loads.h>
#include <oldroyd_spheres/problem/pace.h>
#include <oldroyd_spheres/problem/reynolds.h>
#include <oldroyd_spheres/problem/state.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * A heavy body may never reach the @p stokes velocities of its load. It
     * counts with what it gains over half a radius, or half a radian.
     */
    Vector6
    within_reach(const Vector6 &stokes,
                 const Body    &sphere,
                 const double   viscosity)
    {
      const StoppingTimes stop(sphere, viscosity);
      const auto          limited = [](const Vector3 &v, const double scale) {
        return v / std::max(1., std::sqrt(v.norm() * scale));
      };
      return join(
        limited(linear_part(stokes), stop.slip / sphere.shape.least_radius()),
        limited(angular_part(stokes), stop.spin));
    }

    /** @p driven is the motion that its load will soon give the sphere. */
    double
    rate_of(const Body            &sphere,
            const Vector6         &driven,
            const UndisturbedFlow &flow,
            const Parameters      &parameters)
    {
      const double radius = sphere.shape.least_radius();
      const double slip   = (linear_part(sphere.velocity) -
                           Vector3({flow.velocity(sphere.center[2]), 0, 0}))
                            .norm();
      double rate = std::max(angular_part(sphere.velocity).norm(),
                             angular_part(driven).norm());
      if (sphere.motion == Motion::free)
        rate = std::max(
          rate, std::max(slip, linear_part(driven).norm()) / radius / 4);

      // High-order stencils expect a disturbance to travel with the flow.
      return has_high_order_polymer(parameters) ?
               std::max(rate, slip / radius) :
               rate;
    }

    /**
     * A sphere of about the fluid's density has no more inertia than the fluid
     * around it, which is neglected or has its own limits. So its own counts
     * for nothing while the imposed flow is the faster.
     */
    bool
    has_inertia(const Body    &sphere,
                const Vector6 &driven,
                const double   flow_speed,
                const double   fluid_density)
    {
      const double speed =
        std::max({linear_part(sphere.velocity).norm(),
                  linear_part(driven).norm(),
                  sphere.radius * angular_part(sphere.velocity).norm(),
                  sphere.radius * angular_part(driven).norm()});
      return sphere.motion != Motion::fixed && sphere.density > 0 &&
             (sphere.density > 1.5 * fluid_density || speed > flow_speed);
    }

    /**
     * A step's error grows as the cube of a rate. Spheres count two at a time,
     * so a lone pair keeps its own rate, and a few fast pairs drown in a crowd.
     */
    double
    cubic_mean(const std::vector<double> &own_values,
               const BodyPartition       &partition)
    {
      double sum = 0;
      for (const double value : own_values)
        sum += value * value * value;
      return std::cbrt(over_ranks(MPI_SUM, sum, partition.communicator) /
                       std::max(1., partition.n_bodies / 2.));
    }

    double
    highest(const std::vector<double> &own_values,
            const BodyPartition       &partition)
    {
      const auto own = std::max_element(own_values.begin(), own_values.end());
      return over_ranks(
        MPI_MAX, own == own_values.end() ? 0 : *own, partition.communicator);
    }

    void
    measure_gaps(const Contacts &contacts,
                 const Bodies   &spheres,
                 const double    minimal_gap,
                 Pace           &pace)
    {
      // It is enough that the logarithm can still be followed of a gap far
      // below any roughness, and of the fastest one in a crowd.
      constexpr double    least_weight = 1 / Pace::outlier_factor;
      std::vector<double> rates, weighted;
      for (const Contact &contact : contacts.state.pairs)
        if (contacts.is_lubricated(contact) && contact.gap > 2 * minimal_gap &&
            contact.opening_rate < 0)
          {
            const double a = spheres[contact.second].radius;
            rates.push_back(-contact.opening_rate);
            weighted.push_back((contact.gap > 2e-4 * a ? 1 : least_weight) *
                               rates.back());
          }

      const BodyPartition &partition = *spheres.partition;
      pace.closing_rate              = highest(weighted, partition);
      pace.mean_closing_rate =
        std::clamp(cubic_mean(weighted, partition),
                   least_weight * highest(rates, partition),
                   pace.closing_rate);
    }

    void
    measure_inertia(const State &state, Pace &pace)
    {
      const Parameters        &parameters = state.parameters;
      const Parameters::Fluid &fluid      = parameters.fluid;

      // A sudden start has far shorter waves than the slowest. But if even that
      // one is gone in no time, no step need follow it.
      const double time = momentum_time(parameters);
      if (time > 1e-6 * std::min(parameters.time.end,
                                 1 / state.clock.forcing.peak_rate()))
        {
          pace.quickest_stop =
            std::min(pace.quickest_stop,
                     time * fluid.solvent_viscosity / fluid.viscosity / 50);
          pace.slowest_stop = std::max(pace.slowest_stop, time / 2);
        }

      pace.convective_step = longest_step_for_convection(
        state.flow.current.fluctuations.speed,
        fluid.solvent_viscosity / fluid.density,
        parameters.domain.cell_size,
        parameters.time.scheme == Parameters::Time::Scheme::second_order);
    }

    double
    mean_stiffness_share(const Polymer &polymer, const Bodies &spheres)
    {
      // The peaks lie in the gaps, and just behind the spheres.
      std::vector<Ball> surroundings = owned_balls(spheres);
      for (Ball &ball : surroundings)
        ball.radius *= 1.5;
      const std::vector<double> peaks = polymer.peaks_in(surroundings);
      return std::clamp(cubic_mean(peaks, *spheres.partition) /
                          highest(peaks, *spheres.partition),
                        1 / Pace::outlier_factor,
                        1.);
    }
  } // namespace


  Pace
  measure_pace(const State &state, const ExternalLoads &loads)
  {
    const Parameters        &parameters = state.parameters;
    const Parameters::Fluid &fluid      = parameters.fluid;
    const Bodies            &spheres    = state.suspension.bodies;
    const double             time       = state.clock.state.time;
    const UndisturbedFlow    flow       = state.clock.flow_at(time);
    const double flow_speed = state.clock.imposed_rate(time) * flow.height +
                              std::abs(flow.mean_velocity);
    const PerBody<Vector6> driven = loads.stokes_velocities(time, spheres);

    Pace pace;
    for (const int s : spheres.owned())
      {
        const Body &sphere = spheres[s];
        pace.sphere_rate =
          std::max(pace.sphere_rate,
                   rate_of(sphere,
                           within_reach(driven[s], sphere, fluid.viscosity),
                           flow,
                           parameters));
        if (has_inertia(sphere, driven[s], flow_speed, fluid.density))
          {
            pace.quickest_stop = std::min(
              pace.quickest_stop, StoppingTimes(sphere, fluid.viscosity).spin);
            pace.slowest_stop =
              std::max(pace.slowest_stop,
                       StoppingTimes(sphere, fluid.solvent_viscosity).slip);
          }
      }
    MPI_Comm communicator = spheres.communicator();
    pace.quickest_stop = over_ranks(MPI_MIN, pace.quickest_stop, communicator);
    for (double *value : {&pace.sphere_rate, &pace.slowest_stop})
      *value = over_ranks(MPI_MAX, *value, communicator);

    if (fluid.has_inertia)
      measure_inertia(state, pace);
    measure_gaps(state.contacts, spheres, parameters.method.minimal_gap, pace);
    pace.loads       = loads.waveform(spheres);
    pace.spring_rate = loads.spring_rate(time, spheres);

    if (state.polymer)
      {
        pace.stiffnesses = state.polymer->stiffnesses();
        pace.hot_spot    = state.polymer->describe_longest();
      }
    if (has_high_order_polymer(parameters) && spheres.partition->n_bodies > 2)
      pace.mean_stiffness_share =
        mean_stiffness_share(state.polymer.value(), spheres);
    if (has_published_polymer(parameters))
      pace.transport_speed = [&state](const UndisturbedFlow &walls) {
        return state.flow.current.transport_speed(walls);
      };
    return pace;
  }
} // namespace OldroydSpheres::internal
