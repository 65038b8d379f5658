#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/problem/forcing.h>
#include <oldroyd_spheres/problem/switches.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    Waveform
    waveform_of(const std::string  &key,
                const std::string  &formulas,
                const TimeFunction &rate,
                const double        end)
    {
      if (formulas.find('t') == std::string::npos)
        return Waveform::constant(key, rate(0));
      return {key, rate, find_switches(formulas), end, 1000};
    }

    Waveform
    waveform_of(const Input        &input,
                const std::string  &key,
                const TimeFunction &expression,
                const double        factor)
    {
      return waveform_of(
        key,
        input.settings.at(key),
        [=](const double time) { return factor * expression(time); },
        input.parameters.time.end);
    }

    /** The highest shear rate that these causes give. */
    double
    rate_for(const Parameters &parameters,
             const double      shear_rate,
             const double      pressure_gradient,
             const double      mean_velocity)
    {
      UndisturbedFlow flow   = undisturbed_flow(parameters, 0);
      flow.shear_rate        = shear_rate;
      flow.pressure_gradient = pressure_gradient;
      flow.mean_velocity     = mean_velocity;
      return flow.highest_rate();
    }

    Waveform
    pressure_waveform(const Input &input, const double factor)
    {
      const Parameters::Flow &flow = input.parameters.flow;
      if (!flow.flow_rate)
        return waveform_of(
          input, "Flow/Pressure gradient", flow.pressure_gradient, factor);

      Parameters without_bodies = input.parameters;
      without_bodies.spheres    = {};
      const TimeFunction rate =
        [factor, parameters = std::move(without_bodies)](const double time) {
          return factor * undisturbed_flow(parameters, time).pressure_gradient;
        };

      // The walls' motion takes its share of the flow rate.
      const std::string formulas =
        input.settings.at("Flow/Flow rate") + ", " +
        input.settings.at("Flow/Mean velocity") + ", " +
        input.settings.at(shear_key(input.parameters));
      return waveform_of(
        "Flow/Flow rate", formulas, rate, input.parameters.time.end);
    }
  } // namespace


  Forcing::Forcing(const Input &input)
    : rate_per_gradient(rate_for(input.parameters, 0, 1, 0))
    , shear(waveform_of(input,
                        shear_key(input.parameters),
                        input.parameters.flow.shear_rate,
                        1))
    , pressure(pressure_waveform(input, rate_per_gradient))
    , walls(waveform_of(input,
                        "Flow/Mean velocity",
                        input.parameters.flow.mean_velocity,
                        2 / input.parameters.domain.size[2]))
    , peak(pressure.peak +
           rate_for(input.parameters,
                    shear.peak,
                    0,
                    walls.peak * input.parameters.domain.size[2] / 2))
  {
    for (const Parameters::Sphere &sphere : input.parameters.spheres)
      if (!is_free_along(0, sphere.motion))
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
