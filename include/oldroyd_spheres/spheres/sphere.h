#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/parameters/parameters.h>

#include <array>

namespace OldroydSpheres
{
  /** A view of one sphere or ellipsoid: a row of spheres.csv. */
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
      const Vector3 a = semi_axes.value_or(Vector3({radius, radius, radius}));
      return 4. / 3. * pi * a[0] * a[1] * a[2];
    }

    double
    mass() const
    {
      return density * volume();
    }

    /** For an ellipsoid, the mean over its axes. */
    double
    moment_of_inertia() const
    {
      return 0.4 * mass() *
             (semi_axes ? semi_axes->norm_square() / 3 : radius * radius);
    }
  };

  namespace internal
  {
    inline bool
    is_free_along(const unsigned int axis, const Motion motion)
    {
      return motion == Motion::free ||
             (motion == Motion::fixed_across && axis == 0);
    }

    /** A velocity or a shift, without what the @p motion forbids. */
    inline Vector3
    free_part(Vector3 v, const Motion motion)
    {
      for (unsigned int d = 0; d < 3; ++d)
        if (!is_free_along(d, motion))
          v[d] = 0;
      return v;
    }

    /** At the start. */
    inline Ellipsoid
    shape_of(const Parameters::Sphere &sphere)
    {
      return sphere.semi_axes ?
               Ellipsoid(*sphere.semi_axes, sphere.initial_orientation) :
               Ellipsoid(sphere.radius);
    }

    inline Ellipsoid
    shape_of(const Sphere &sphere)
    {
      return sphere.semi_axes ?
               Ellipsoid(*sphere.semi_axes, sphere.orientation) :
               Ellipsoid(sphere.radius);
    }
  } // namespace internal
} // namespace OldroydSpheres
