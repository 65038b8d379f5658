#include <cmath>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/base/viscosity_law.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/spheres/sphere.h>
#include <oldroyd_spheres/viscosity/typical_viscosity.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The highest that the input sets, each by the estimates of a Newtonian
     * fluid. */
    struct Drive
    {
      explicit Drive(const Parameters &parameters)
      {
        const Parameters::Flow &flow    = parameters.flow;
        const Channel           channel = channel_of(parameters.domain);
        const double            hydraulic_radius = channel.is_duct() ?
                                                     channel.area() / channel.perimeter() :
                                                     channel.size[2] / 2;
        const double speed = peak_of(flow.mean_velocity, parameters.time.end);

        rate   = peak_of(flow.shear_rate, parameters.time.end);
        stress = peak_of(flow.pressure_gradient, parameters.time.end) *
                 hydraulic_radius;
        if (flow.shear_stress)
          stress += peak_of(*flow.shear_stress, parameters.time.end);
        if (flow.flow_rate)
          rate += 3 / hydraulic_radius *
                  peak_of(
                    [&](const double t) {
                      return (*flow.flow_rate)(t) / channel.area() -
                             flow.mean_velocity(t);
                    },
                    parameters.time.end);

        for (const Ball &cylinder : channel.cylinders)
          rate = std::max(rate, speed / cylinder.radius);
        for (const Parameters::Sphere &body : parameters.spheres)
          {
            // Stokes's drag is 6 pi a^2 times the stress of the rate U / a.
            const double a = shape_of(body).mean_radius();
            stress         = std::max(
              stress,
              2. / 9 * a * std::abs(body.density - parameters.fluid.density) *
                free_part(flow.gravity, body.motion).norm());
            if (!is_free_along(0, body.motion))
              rate = std::max(rate, speed / a);
          }
      }

      static double
      peak_of(const std::function<double(double)> &f, const double end)
      {
        constexpr int n_samples = 997; // A prime, to share no period with f.
        double        peak      = 0;
        for (int n = 0; n <= n_samples; ++n)
          if (const double value = std::abs(f(end * n / n_samples));
              std::isfinite(value))
            peak = std::max(peak, value);
        return peak;
      }

      double rate, stress;
    };
  } // namespace

  void
  choose_typical_viscosity(Parameters &parameters, Settings &prm)
  {
    Parameters::Fluid &fluid = parameters.fluid;
    const ViscosityLaw law(fluid.viscosity_law);
    const Drive        drive(parameters);

    // Where nothing flows, the length of the run is the only scale.
    double rate = std::max(drive.rate, law.rate_at(drive.stress));
    if (rate == 0)
      rate = parameters.time.end > 0 ? 1 / parameters.time.end : 1;
    if (const std::optional<double> faulty = law.faulty_rate(rate))
      prm.refuse(
        "Fluid/Model",
        sentence("with these constants, the stress at a shear rate of ",
                 *faulty,
                 " is ",
                 law.stress(*faulty),
                 ". But it must be positive, and must not fall as the rate "
                 "grows. Check the constants."));
    fluid.typical_rate = rate;
    fluid.viscosity = fluid.solvent_viscosity = law.viscosity(rate);
  }
} // namespace OldroydSpheres::internal
