#include <oldroyd_spheres/problem/forcing.h>
#include <oldroyd_spheres/problem/switches.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    Waveform
    waveform_of(const Input        &input,
                const std::string  &key,
                const TimeFunction &expression,
                const double        factor)
    {
      const std::string &formula = input.settings.at(key);
      if (formula.find('t') == std::string::npos)
        return Waveform::constant(key, factor * expression(0));
      return {key,
              [=](const double time) { return factor * expression(time); },
              find_switches(formula),
              input.parameters.time.end,
              1000};
    }
  } // namespace


  Forcing::Forcing(const Input &input)
    : rate_per_gradient(input.parameters.domain.size[2] /
                        (2 * input.parameters.fluid.viscosity))
    , shear(waveform_of(input,
                        "Flow/Shear rate",
                        input.parameters.flow.shear_rate,
                        1))
    , pressure(waveform_of(input,
                           "Flow/Pressure gradient",
                           input.parameters.flow.pressure_gradient,
                           rate_per_gradient))
    , walls(waveform_of(input,
                        "Flow/Mean velocity",
                        input.parameters.flow.mean_velocity,
                        2 / input.parameters.domain.size[2]))
  {
    for (const Parameters::Sphere &sphere : input.parameters.spheres)
      if (sphere.motion != Motion::free)
        smallest_held_radius =
          std::min(smallest_held_radius, shape_of(sphere).least_radius());
  }


  double
  Forcing::peak_rate_at_spheres(const Parameters &parameters) const
  {
    const double speed = walls.peak * parameters.domain.size[2] / 2;
    return std::max(peak_rate(), speed / smallest_held_radius);
  }
} // namespace OldroydSpheres::internal
