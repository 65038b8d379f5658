#pragma once

#include <oldroyd_spheres/parameters/parameters.h>

#include <array>

namespace OldroydSpheres
{
  /** The state of one sphere: a row of spheres.csv. */
  struct Sphere : Parameters::Sphere
  {
    /** The unit quaternion (w, x, y, z) that turns body into lab axes. */
    std::array<double, 4> orientation = {1, 0, 0, 0};

    /** What the fluid exerts on the sphere, lubrication included. */
    Vector3 force;
    Vector3 torque;
    Matrix3 stresslet;

    double
    volume() const
    {
      return 4. / 3. * pi * radius * radius * radius;
    }

    double
    mass() const
    {
      return density * volume();
    }

    double
    moment_of_inertia() const
    {
      return 0.4 * mass() * radius * radius;
    }
  };
} // namespace OldroydSpheres
