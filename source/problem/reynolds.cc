#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/problem/reynolds.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/problem/state.h>

#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The method has been tested up to here. */
    constexpr double highest_reynolds_number = 50;

    double
    radius_of(const Parameters::Sphere &sphere)
    {
      return shape_of(sphere).mean_radius();
    }

    double
    reynolds_number_of(const Parameters::Sphere &sphere,
                       const Parameters         &parameters,
                       const Forcing            &forcing)
    {
      const double in_shear =
        parameters.fluid.density * std::pow(radius_of(sphere), 2) *
        forcing.peak_rate_at_spheres(parameters) / parameters.fluid.viscosity;
      return std::max(in_shear,
                      parameters.fluid.density * radius_of(sphere) *
                        settling_speed(sphere, parameters) /
                        parameters.fluid.viscosity);
    }

    double
    cylinder_reynolds_number(const Parameters &parameters,
                             const Forcing    &forcing)
    {
      double radius = 0;
      for (const Parameters::Domain::Cylinder &cylinder :
           parameters.domain.cylinders)
        radius = std::max(radius, cylinder.radius);
      return parameters.fluid.density * radius * radius * forcing.peak_rate() /
             parameters.fluid.viscosity;
    }

    /** For a fluid with inertia. Or "". */
    std::string
    sphere_warning(const double      reynolds,
                   const double      radius,
                   const Parameters &parameters)
    {
      if (reynolds > highest_reynolds_number * (1 + 1e-9))
        return sentence("A sphere's Reynolds number is ",
                        reynolds,
                        ", but the method has been tested only up to ",
                        highest_reynolds_number,
                        ". Slow the flow or raise Fluid/Viscosity.");
      if (const double cells =
            radius / parameters.domain.cell_size / std::sqrt(reynolds);
          cells < 1)
        return sentence("The grid does not resolve a sphere's boundary layer: "
                        "at a Reynolds number of ",
                        reynolds,
                        " it is ",
                        cells,
                        " cells thick. ",
                        finer_grid(parameters, 1 / cells));
      return "";
    }

    std::vector<std::string>
    warnings_with_inertia(const Parameters &parameters, const Forcing &forcing)
    {
      std::vector<std::string> warnings;
      for (const Parameters::Sphere &sphere : parameters.spheres)
        if (const std::string warning =
              sphere_warning(reynolds_number_of(sphere, parameters, forcing),
                             radius_of(sphere),
                             parameters);
            warnings.empty() && !warning.empty())
          warnings.push_back(warning);

      const Parameters::Fluid &fluid = parameters.fluid;
      const double             depth =
        std::sqrt(2 * fluid.viscosity /
                  (fluid.density * frequency_of_forcing(parameters)));
      if (const double cells = depth / parameters.domain.cell_size; cells < 4)
        warnings.push_back(
          sentence("The flow changes so fast that the boundary "
                   "layer at the walls is only ",
                   cells,
                   " cells thick. ",
                   finer_grid(parameters, 4 / cells)));
      return warnings;
    }
  } // namespace


  double
  settling_speed(const Parameters::Sphere &sphere, const Parameters &parameters)
  {
    const Parameters::Fluid &fluid = parameters.fluid;
    const double             a     = radius_of(sphere);
    const double             by_stokes =
      2. / 9 * std::abs(sphere.density - fluid.density) *
      free_part(parameters.flow.gravity, sphere.motion).norm() * a * a /
      fluid.viscosity;

    // So many fixed-point iterations give about five digits.
    constexpr int n_iterations = 30;
    double        speed        = by_stokes;
    for (int n = 0; n < n_iterations && fluid.has_inertia; ++n)
      speed =
        by_stokes /
        (1 + 0.15 * std::pow(2 * fluid.density * a * speed / fluid.viscosity,
                             0.687));
    return speed;
  }


  double
  frequency_of_forcing(const Parameters &parameters)
  {
    // A sine of frequency w has the total variation 2 w / pi per unit time.
    // A single jump counts for little in a long run, as it should.
    constexpr int n_samples = 9973; // A prime, to share no period with f.
    double        frequency = 0;
    for (const auto &f :
         {parameters.flow.shear_stress.value_or(parameters.flow.shear_rate),
          parameters.flow.pressure_gradient,
          parameters.flow.mean_velocity,
          parameters.flow.flow_rate.value_or(
            parameters.flow.pressure_gradient)})
      {
        double last = f(0), peak = std::abs(last), variation = 0;
        for (int i = 1; i <= n_samples; ++i)
          {
            const double value = f(parameters.time.end * i / n_samples);
            variation += std::abs(value - std::exchange(last, value));
            peak = std::max(peak, std::abs(value));
          }
        if (variation > 0)
          frequency = std::max(frequency,
                               pi / 2 * variation / peak / parameters.time.end);
      }
    return frequency;
  }


  double
  momentum_time(const Parameters &parameters)
  {
    return parameters.fluid.inertial_density() *
           std::pow(parameters.domain.size[2] / pi, 2) /
           parameters.fluid.solvent_viscosity;
  }


  double
  reynolds_number(const Parameters &parameters, const Forcing &forcing)
  {
    double largest = 0;
    for (const Parameters::Sphere &sphere : parameters.spheres)
      largest =
        std::max(largest, reynolds_number_of(sphere, parameters, forcing));
    return largest;
  }


  std::vector<std::string>
  inertia_warnings(const Parameters &parameters, const Forcing &forcing)
  {
    if (parameters.fluid.has_inertia)
      return warnings_with_inertia(parameters, forcing);

    // Oseen's correction to the drag is 4% there.
    constexpr double highest_creeping = 0.1;

    std::vector<std::string> warnings;
    if (const double reynolds = reynolds_number(parameters, forcing);
        reynolds > highest_creeping)
      warnings.push_back(sentence(
        "The spheres' Reynolds number is ",
        reynolds,
        ", but the fluid is solved without inertia, which needs one below "
        "about 0.1. Set Fluid/Inertia, slow the flow or raise "
        "Fluid/Viscosity."));

    // The highest shear rate is some ten times the speed over the radius.
    if (const double reynolds = cylinder_reynolds_number(parameters, forcing);
        reynolds > 1)
      warnings.push_back(sentence(
        "A cylinder's Reynolds number, with its radius and the highest shear "
        "rate, is ",
        reynolds,
        ". But the fluid is solved without inertia. Set Fluid/Inertia, or "
        "lower Fluid/Density if it does not matter."));

    // The time that momentum takes to cross the gap, over the forcing's.
    const double ratio =
      frequency_of_forcing(parameters) * parameters.fluid.density *
      std::pow(parameters.domain.size[2] / pi, 2) / parameters.fluid.viscosity;
    if (ratio > 0.5)
      warnings.push_back(sentence(
        "The flow changes about as fast as momentum crosses the gap (an "
        "oscillatory Reynolds number of ",
        ratio,
        "), but the fluid is solved without inertia. Set Fluid/Inertia, slow "
        "the changes, or "
        "lower Fluid/Density if it does not matter."));
    return warnings;
  }


  std::string
  slip_warning(const State &state)
  {
    const Parameters &parameters = state.parameters;
    if (!parameters.fluid.has_inertia)
      return "";

    const Bodies         &spheres = state.suspension.bodies;
    std::map<int, double> too_fast;
    for (const int s : spheres.owned())
      {
        const Parameters::Sphere &sphere = parameters.spheres[s];
        const Vector3             slip   = state.flow.current.slip_of(
          linear_part(spheres[s].velocity), spheres[s].center);
        const double reynolds = parameters.fluid.density * radius_of(sphere) *
                                slip.norm() / parameters.fluid.viscosity;
        if (!sphere_warning(reynolds, radius_of(sphere), parameters).empty() &&
            sphere_warning(
              reynolds_number_of(sphere, parameters, state.clock.forcing),
              radius_of(sphere),
              parameters)
              .empty())
          too_fast[s] = reynolds;
      }

    const auto first = first_of_all(too_fast, spheres.communicator());
    return first ? sentence(
                     "At t = ",
                     state.clock.state.time,
                     ", sphere ",
                     first->first,
                     " is too fast. ",
                     sphere_warning(first->second,
                                    radius_of(parameters.spheres[first->first]),
                                    parameters)) :
                   "";
  }
} // namespace OldroydSpheres::internal
