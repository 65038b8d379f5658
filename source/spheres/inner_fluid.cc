#include <oldroyd_spheres/spheres/inner_fluid.h>

#include <utility>

namespace OldroydSpheres::internal
{
  InnerFluid
  InnerFluid::at_rest(const Sphere &sphere, const double density)
  {
    // The first step finds it moving with the sphere.
    InnerFluid fluid;
    fluid.advance({}, sphere, {}, density);
    fluid.forecast =
      join(-implicit_mass(sphere, density) * sphere.velocity, {});
    return fluid;
  }


  Vector6
  InnerFluid::rate(const TimeStep &step) const
  {
    return BackwardDifference(step)(
      step.at_end(found, earlier_found), forecast, earlier_forecast);
  }


  void
  InnerFluid::add_loads(const TimeStep &step,
                        const Vector6  &acceleration,
                        const double    density,
                        Sphere         &sphere) const
  {
    sphere.force += implicit_mass(sphere, density) * linear_part(acceleration) +
                    linear_part(rate(step));
    sphere.torque += angular_part(rate(step));
    sphere.stresslet += density * moment_of_acceleration(sphere);
  }


  void
  InnerFluid::advance(const TimeStep &step,
                      const Sphere   &sphere,
                      const Vector3  &spin,
                      const double    density)
  {
    Sphere fluid  = sphere;
    fluid.density = density;
    const Vector6 X =
      join((fluid.mass() - implicit_mass(sphere, density)) * sphere.velocity,
           fluid.moment_of_inertia() * spin);

    earlier_forecast = std::exchange(
      forecast, step.size > 0 ? step.at_end(found, earlier_found) : X);
    earlier_found = std::exchange(found, X);
  }


  Matrix3
  moment_of_acceleration(const Sphere &sphere)
  {
    // Its trace is left out, as a pressure.
    const Vector3 &w = sphere.angular_velocity;
    return sphere.volume() * sphere.radius * sphere.radius / 5 *
           outer_product(w, w);
  }
} // namespace OldroydSpheres::internal
