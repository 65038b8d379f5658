#include <oldroyd_spheres/spheres/body.h>

namespace OldroydSpheres::internal
{
  Body::Body(const Parameters::Sphere &input, const double fluid_density)
    : Solid{input.center, shape_of(input)}
    , radius(input.radius)
    , density(input.density)
    , motion(input.motion)
    , orientation(input.initial_orientation)
    , velocity(join(input.velocity, input.angular_velocity))
    , earlier_velocity(velocity)
    , advection_velocity(velocity)
    , earlier_advection_velocity(velocity)
  {
    inner_fluid = InnerFluid::at_rest(*this, fluid_density);
  }


  void
  Body::turn(const Vector3 &rotation)
  {
    orientation = turned(orientation, rotation);
    shape       = Ellipsoid(shape.semi_axes, orientation);
  }


  void
  Body::serialize(Archive &archive)
  {
    archive(center, orientation, velocity, earlier_velocity);
    archive(advection_velocity, earlier_advection_velocity);
    archive(load, stresslet, inner_fluid);
    shape = Ellipsoid(shape.semi_axes, orientation);
  }


  std::vector<Body>
  bodies_at_start(const Parameters &parameters)
  {
    std::vector<Body> all;
    all.reserve(parameters.spheres.size());
    for (const Parameters::Sphere &input : parameters.spheres)
      all.emplace_back(input, parameters.fluid.inertial_density());
    return all;
  }


  std::vector<Sphere>
  views_of(const std::vector<Body> &all, const Parameters &parameters)
  {
    std::vector<Sphere> views;
    for (const Body &body : all)
      {
        Sphere view           = {parameters.spheres[views.size()],
                                 body.orientation,
                                 linear_part(body.load),
                                 angular_part(body.load),
                                 body.stresslet};
        view.center           = body.center;
        view.velocity         = linear_part(body.velocity);
        view.angular_velocity = angular_part(body.velocity);
        views.push_back(view);
      }
    return views;
  }
} // namespace OldroydSpheres::internal
