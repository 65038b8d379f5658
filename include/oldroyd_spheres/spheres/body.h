#pragma once

#include <oldroyd_spheres/spheres/inner_fluid.h>
#include <oldroyd_spheres/spheres/sphere.h>

namespace OldroydSpheres::internal
{
  /**
   * A rigid sphere or ellipsoid, and all that it remembers from step to step.
   * It travels between ranks as plain bytes. Users see it as a Sphere.
   */
  struct Body : Solid
  {
    Body() = default;

    /** At the start, in a fluid of this density that has inertia. */
    explicit Body(const Parameters::Sphere &input, double fluid_density = 0);

    /** By a rotation vector. */
    void
    turn(const Vector3 &rotation);

    double
    mass() const
    {
      return density * shape.volume();
    }

    /** All that the input does not say. */
    void
    serialize(Archive &archive);

    double     radius      = 0; ///< Of the sphere that encloses it.
    double     density     = 0;
    Motion     motion      = Motion::free;
    Quaternion orientation = {1, 0, 0, 0};

    /** (V, omega), now and a step ago. */
    Vector6 velocity, earlier_velocity;

    /**
     * The (V, omega) that move it. They differ from its own only at the start:
     * see Suspension::set_advection_velocities().
     */
    Vector6 advection_velocity, earlier_advection_velocity;

    /** The force, torque and stresslet of the fluid, lubrication included. */
    Vector6 load;
    Matrix3 stresslet;

    /** It is zero if the fluid has no inertia, and not kept up on ghosts. */
    InnerFluid inner_fluid;
  };

  /** All of them, as the input has them. */
  std::vector<Body>
  bodies_at_start(const Parameters &parameters);

  /** What output and users' functions see of @p all bodies, or of none. */
  std::vector<Sphere>
  views_of(const std::vector<Body> &all, const Parameters &parameters);
} // namespace OldroydSpheres::internal
