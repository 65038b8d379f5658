#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/problem/time_scales.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The times in which a viscosity stops a lone sphere, by Stokes's laws. */
    struct StoppingTimes
    {
      StoppingTimes(const Body &body, const double viscosity)
        : spin(body.density * std::pow(body.shape.least_radius(), 2) /
               (15 * viscosity))
        , slip(10. / 3 * spin)
      {
      }

      double spin, slip;
    };

    /**
     * A heavy body may never reach the @p stokes velocities of its load. It
     * counts with what it gains over half a radius, or half a radian.
     */
    Vector6
    within_reach(const Vector6 &stokes,
                 const Body    &body,
                 const double   viscosity)
    {
      const StoppingTimes stop(body, viscosity);
      const auto          limited = [](const Vector3 &v, const double scale) {
        return v / std::max(1., std::sqrt(v.norm() * scale));
      };
      return join(
        limited(linear_part(stokes), stop.slip / body.shape.least_radius()),
        limited(angular_part(stokes), stop.spin));
    }

    /** @p driven is the motion that its load will soon give the body. */
    double
    rate_of(const Body            &body,
            const Vector6         &driven,
            const UndisturbedFlow &flow,
            const MethodTraits    &method)
    {
      // A steady slip is easy to follow. A step may move a body a tenth of its
      // radius or more.
      constexpr double weight_of_slip = 0.25;

      const double radius = body.shape.least_radius();
      const double slip =
        (linear_part(body.velocity) - flow.velocity_at(body.center)).norm();
      double rate = std::max(angular_part(body.velocity).norm(),
                             angular_part(driven).norm());
      if (is_free_along(0, body.motion))
        rate = std::max(
          rate,
          weight_of_slip *
            std::max(slip, free_part(linear_part(driven), body.motion).norm()) /
            radius);

      // But that scheme expects a disturbance to travel with the flow.
      return method.is_semi_lagrangian ? std::max(rate, slip / radius) : rate;
    }

    /**
     * A body of about the fluid's density has no more inertia than the fluid
     * around it, which is neglected or has its own limits. So its own counts
     * for nothing while the imposed flow is the faster.
     */
    bool
    has_inertia(const Body    &body,
                const Vector6 &driven,
                const double   flow_speed,
                const double   fluid_density)
    {
      constexpr double about_as_dense = 1.5;
      const auto       speed_of       = [&](const Vector6 &motion) {
        return std::max(linear_part(motion).norm(),
                        body.radius * angular_part(motion).norm());
      };
      return body.motion != Motion::fixed && body.density > 0 &&
             (body.density > about_as_dense * fluid_density ||
              std::max(speed_of(body.velocity), speed_of(driven)) > flow_speed);
    }
  } // namespace


  TimeScales::TimeScales(const State &state, const ExternalLoads &loads)
  {
    const Parameters::Fluid &fluid  = state.parameters.fluid;
    const Bodies            &bodies = state.suspension.bodies;
    const double             time   = state.clock.state.time;
    const UndisturbedFlow    flow   = state.clock.flow_at(time);
    const double flow_speed = state.clock.imposed_rate(time) * flow.height +
                              std::abs(flow.mean_velocity);
    const PerBody<Vector6> driven = loads.stokes_velocities(time, bodies);

    for (const int s : bodies.owned())
      {
        const Body &body = bodies[s];
        rate             = std::max(rate,
                        rate_of(body,
                                within_reach(driven[s], body, fluid.viscosity),
                                flow,
                                state.method));
        if (has_inertia(body, driven[s], flow_speed, fluid.density))
          {
            quickest_stop = std::min(quickest_stop,
                                     StoppingTimes(body, fluid.viscosity).spin);
            slowest_stop  = std::max(
              slowest_stop, StoppingTimes(body, fluid.solvent_viscosity).slip);
          }
      }
    rate          = over_ranks(MPI_MAX, rate, bodies.communicator());
    quickest_stop = over_ranks(MPI_MIN, quickest_stop, bodies.communicator());
    slowest_stop  = over_ranks(MPI_MAX, slowest_stop, bodies.communicator());
  }


  StepLimit
  coasting_limit(const State         &state,
                 const ExternalLoads &loads,
                 const double         time)
  {
    // A step that is x stopping times long gets x^2 / 2 of the distance wrong,
    // and never over half. That may be this share of the path, or of a radius.
    constexpr double most_error = 0.02;

    // In radii.
    constexpr double negligible_distance = 1e-6;

    const Bodies          &bodies = state.suspension.bodies;
    const UndisturbedFlow  flow   = state.clock.flow_at(time);
    const PerBody<Vector6> driven = loads.stokes_velocities(time, bodies);
    const double flow_speed = state.clock.imposed_rate(time) * flow.height;

    // The step, and the stopping time that sets it.
    std::pair<double, double> least = {unlimited, unlimited};
    for (const int s : bodies.owned())
      {
        const Body   &body = bodies[s];
        const double  a    = body.radius;
        const Vector6 excess =
          body.velocity - driven[s] -
          join(flow.velocity_at(body.center),
               body.shape.spin_in(flow.gradient_at(body.center)));
        const double path = state.parameters.time.end *
                            (flow_speed + linear_part(driven[s]).norm() +
                             a * angular_part(driven[s]).norm());

        const auto coast = [&](const double speed, const double stop) {
          const double distance = speed * stop;
          const double allowed  = 2 * most_error * std::min(a, path + distance);
          if (distance > std::max(allowed, negligible_distance * a))
            least =
              std::min(least, {stop * std::sqrt(allowed / distance), stop});
        };
        const StoppingTimes stop(body, flow.viscosity);
        coast(free_part(linear_part(excess), body.motion).norm(), stop.slip);
        if (body.motion != Motion::fixed)
          coast(a * angular_part(excess).norm(), stop.spin);
      }

    const double step = over_ranks(MPI_MIN, least.first, bodies.communicator());
    const double stop =
      over_ranks(MPI_MIN,
                 least.first == step ? least.second : unlimited,
                 bodies.communicator());
    return {sentence("a sphere's inertia, which stops it in ", stop),
            unlimited,
            step};
  }
} // namespace OldroydSpheres::internal
