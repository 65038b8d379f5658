#include <oldroyd_spheres/problem/external_loads.h>


#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** In radii and radians, and without what the sphere may not do. */
    Vector6
    free_motion(const Vector6 &motion, const Body &sphere)
    {
      return join(free_part(linear_part(motion), sphere.motion) / sphere.radius,
                  sphere.motion == Motion::fixed ? Vector3() :
                                                   angular_part(motion));
    }

    /** A motion of each sphere, in which no symmetry cancels anything. */
    Vector6
    irregular_motion(const unsigned int number)
    {
      Vector6 motion;
      for (unsigned int i = 0; i < 6; ++i)
        motion[i] = 0.25 + std::fmod((6. * number + i) * 0.6180339887, 1);
      return motion;
    }

    Vector6
    stokes_velocity(const Vector6 &load, const Body &sphere, const double eta)
    {
      const double a = sphere.shape.mean_radius();
      return join(linear_part(load) / (6 * pi * eta * a),
                  angular_part(load) / (8 * pi * eta * a * a * a));
    }
  } // namespace


  Vector6
  ExternalLoads::weight_of(const Body &sphere) const
  {
    const double excess =
      (sphere.density - parameters.fluid.density) * sphere.shape.volume();
    return join(excess * parameters.flow.gravity, {});
  }


  std::vector<Vector6>
  ExternalLoads::loads_on(const double time, const std::vector<Body> &all) const
  {
    const std::vector<Sphere> views = views_of(all, parameters);
    std::vector<Vector6>      loads(all.size());
    for (unsigned int s = 0; s < all.size(); ++s)
      {
        loads[s] = weight_of(all[s]);
        for (const Extensions::LoadFunction &function : added)
          {
            const auto [force, torque] = function(time, views, s);
            loads[s] += join(force, torque);
          }
      }
    return loads;
  }


  PerBody<Vector6>
  ExternalLoads::operator()(const double time, const Bodies &spheres) const
  {
    const std::vector<Vector6> on_all =
      added.empty() ? std::vector<Vector6>() :
                      loads_on(time, spheres.on_all_ranks());

    PerBody<Vector6> loads(spheres.partition);
    for (const int s : spheres.owned())
      loads[s] = added.empty() ? weight_of(spheres[s]) : on_all[s];
    return loads;
  }


  PerBody<Vector6>
  ExternalLoads::stokes_velocities(const double  time,
                                   const Bodies &spheres) const
  {
    PerBody<Vector6> result = (*this)(time, spheres);
    for (const int s : spheres.owned())
      result[s] =
        stokes_velocity(result[s], spheres[s], parameters.fluid.viscosity);
    return result;
  }


  std::vector<Vector6>
  ExternalLoads::stokes_velocities(const double             time,
                                   const std::vector<Body> &all) const
  {
    std::vector<Vector6> result = loads_on(time, all);
    for (unsigned int s = 0; s < all.size(); ++s)
      result[s] =
        stokes_velocity(result[s], all[s], parameters.fluid.viscosity);
    return result;
  }


  double
  ExternalLoads::stokes_power(const double time, const Bodies &spheres) const
  {
    const PerBody<Vector6> loads = (*this)(time, spheres);
    double                 power = 0;
    for (const int s : spheres.owned())
      if (is_free_along(0, spheres[s].motion))
        power += loads[s] * stokes_velocity(
                              loads[s], spheres[s], parameters.fluid.viscosity);
    return power;
  }


  Waveform
  ExternalLoads::waveform(const Bodies &bodies) const
  {
    const char *const name = "an added load";
    if (added.empty() || bodies.partition->n_bodies == 0)
      return Waveform::constant(name, 0);

    const auto rate = [this,
                       spheres = bodies.on_all_ranks()](const double time) {
      const std::vector<Vector6> velocities = stokes_velocities(time, spheres);
      double                     sum        = 0;
      for (unsigned int s = 0; s < spheres.size(); ++s)
        sum += irregular_motion(s) * free_motion(velocities[s], spheres[s]);
      return sum;
    };
    return {name, rate, {}, parameters.time.end, 6};
  }


  double
  ExternalLoads::spring_rate(const double time, const Bodies &bodies) const
  {
    if (added.empty())
      return 0;
    const std::vector<Body> spheres = bodies.on_all_ranks();

    // The power method, on differences. Their length is not small, so that a
    // load with an edge still has a moderate rate.
    constexpr double           length = 1e-3;
    const std::vector<Vector6> before = stokes_velocities(time, spheres);
    std::vector<Vector6>       mode(spheres.size());
    for (unsigned int s = 0; s < spheres.size(); ++s)
      mode[s] = irregular_motion(s);

    const auto largest = [&mode] {
      double size = 0;
      for (const Vector6 &motion : mode)
        size = std::max(size, motion.norm());
      return size;
    };
    for (int n = 0; n < 4 && largest() > 0; ++n)
      {
        const double      scale = length / largest();
        std::vector<Body> moved = spheres;
        for (unsigned int s = 0; s < spheres.size(); ++s)
          if (spheres[s].motion != Motion::fixed)
            {
              moved[s].turn(scale * angular_part(mode[s]));
              moved[s].center +=
                scale * spheres[s].radius *
                free_part(linear_part(mode[s]), spheres[s].motion);
            }
        const std::vector<Vector6> after = stokes_velocities(time, moved);
        for (unsigned int s = 0; s < spheres.size(); ++s)
          mode[s] = free_motion(after[s] - before[s], spheres[s]) / length;
      }

    // A polymer takes time to resist, so at first only the solvent does.
    return largest() * parameters.fluid.viscosity /
           parameters.fluid.solvent_viscosity;
  }
} // namespace OldroydSpheres::internal
