#include <oldroyd_spheres/spheres/body.h>

#include <utility>

namespace OldroydSpheres::internal
{
  double
  InnerFluid::implicit_mass(const Body &body, const double density)
  {
    return std::min(body.density, density) * body.shape.volume();
  }


  InnerFluid
  InnerFluid::at_rest(const Body &sphere, const double density)
  {
    // The first step finds it moving with the sphere.
    InnerFluid fluid;
    fluid.advance({}, sphere, join(linear_part(sphere.velocity), {}), density);
    fluid.expected =
      join(-implicit_mass(sphere, density) * linear_part(sphere.velocity), {});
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
                        Body           &sphere)
  {
    sphere.load +=
      join(implicit_mass(sphere, density) * linear_part(acceleration), {}) +
      rate(step);

    const Matrix3 W = cross_matrix(angular_part(sphere.velocity));
    moment_of_acceleration =
      sphere.shape.second_moment() *
      transpose(cross_matrix(angular_part(acceleration)) + W * W);
    sphere.stresslet += density * moment_of_acceleration;
  }


  void
  InnerFluid::advance(const TimeStep &step,
                      const Body     &sphere,
                      const Vector6  &motion,
                      const double    density)
  {
    const double mass =
      density * sphere.shape.volume() - implicit_mass(sphere, density);
    const Vector6 X =
      join(mass * linear_part(motion),
           density * sphere.shape.inertia() * angular_part(motion));

    earlier_expected = std::exchange(
      expected, step.size > 0 ? step.at_end(found, earlier_found) : X);
    earlier_found = std::exchange(found, X);
  }
} // namespace OldroydSpheres::internal
