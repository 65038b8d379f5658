#include <oldroyd_spheres/spheres/inner_fluid.h>

#include <utility>

namespace OldroydSpheres::internal
{
  InnerFluid
  InnerFluid::at_rest(const Sphere &sphere, const double density)
  {
    // The first step finds it moving with the sphere.
    InnerFluid fluid;
    fluid.advance({}, sphere, join(sphere.velocity, {}), density);
    fluid.expected =
      join(-implicit_mass(sphere, density) * sphere.velocity, {});
    return fluid;
  }


  Vector6
  InnerFluid::rate(const TimeStep &step) const
  {
    return BackwardDifference(step)(
      step.at_end(found, earlier_found), expected, earlier_expected);
  }


  void
  InnerFluid::add_loads(const TimeStep &step,
                        const Vector6  &acceleration,
                        const double    density,
                        Sphere         &sphere)
  {
    sphere.force += implicit_mass(sphere, density) * linear_part(acceleration) +
                    linear_part(rate(step));
    sphere.torque += angular_part(rate(step));

    const Matrix3 W = cross_matrix(sphere.angular_velocity);
    moment_of_acceleration =
      shape_of(sphere).second_moment() *
      transpose(cross_matrix(angular_part(acceleration)) + W * W);
    sphere.stresslet += density * moment_of_acceleration;
  }


  void
  InnerFluid::advance(const TimeStep &step,
                      const Sphere   &sphere,
                      const Vector6  &motion,
                      const double    density)
  {
    const double mass =
      density * sphere.volume() - implicit_mass(sphere, density);
    const Vector6 X =
      join(mass * linear_part(motion),
           density * shape_of(sphere).inertia() * angular_part(motion));

    earlier_expected = std::exchange(
      expected, step.size > 0 ? step.at_end(found, earlier_found) : X);
    earlier_found = std::exchange(found, X);
  }


} // namespace OldroydSpheres::internal
