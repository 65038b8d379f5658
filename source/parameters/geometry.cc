#include <oldroyd_spheres/parameters/geometry.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  Channel
  channel_of(const Parameters::Domain &domain)
  {
    Channel channel{domain.size,
                    domain.cross_section ==
                      Parameters::Domain::CrossSection::ellipse};
    for (const auto &[y, z] : domain.corners)
      channel.corners.emplace_back(Vector3({0, y, z}));
    if (signed_area(channel.corners) < 0)
      std::reverse(channel.corners.begin(), channel.corners.end());
    for (const auto &[x, z, radius] : domain.cylinders)
      channel.cylinders.push_back({Vector3({x, 0, z}), radius});
    return channel;
  }


  UndisturbedFlow
  undisturbed_flow(const Parameters &parameters, const double time)
  {
    const Parameters::Flow &input = parameters.flow;
    UndisturbedFlow         flow{input.shear_rate(time),
                         input.pressure_gradient(time),
                         parameters.fluid.viscosity,
                         parameters.domain.size[2],
                         input.mean_velocity(time)};
    flow.width = parameters.domain.size[1];
    flow.units = input.unit_flows;
    if (input.flow_rate)
      {
        flow.set_flow_rate     = (*input.flow_rate)(time);
        flow.pressure_gradient = flow.gradient_for(*flow.set_flow_rate);
      }
    return flow;
  }
} // namespace OldroydSpheres::internal
