#include <oldroyd_spheres/base/memory.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/base/version.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/method_traits.h>
#include <oldroyd_spheres/problem/close_pairs.h>
#include <oldroyd_spheres/problem/overview.h>
#include <oldroyd_spheres/problem/physics_overview.h>
#include <oldroyd_spheres/problem/reynolds.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/problem/step_control.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <iomanip>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    double
    thinnest_cylinder(const Channel &channel)
    {
      double radius = std::numeric_limits<double>::infinity();
      for (const Ball &cylinder : channel.cylinders)
        radius = std::min(radius, cylinder.radius);
      return radius;
    }

    std::string
    describe_modes(const Parameters::Fluid &fluid, const double rate)
    {
      double mean = 0, longest = 0;
      for (const Parameters::Fluid::Mode &mode : fluid.modes)
        {
          mean +=
            mode.relaxation_time * (mode.viscosity / fluid.polymer_viscosity);
          longest = std::max(longest, mode.relaxation_time);
        }

      std::ostringstream out;
      out << std::setprecision(4) << ", Wi = " << mean * rate;
      if (fluid.modes.size() > 1)
        out << " as the mean of " << fluid.modes.size() << " modes and "
            << longest * rate << " at most";
      return out.str();
    }

    std::string
    describe_ellipsoids(const Parameters &parameters)
    {
      unsigned int count = 0;
      double       ratio = 1;
      for (const Parameters::Sphere &sphere : parameters.spheres)
        {
          count += sphere.semi_axes ? 1 : 0;
          ratio =
            std::max(ratio, sphere.radius / shape_of(sphere).least_radius());
        }
      return count == 0 ? "" :
                          sentence("Ellipsoids: ",
                                   count,
                                   " of those, with aspect ratios up to ",
                                   ratio,
                                   ". Their a is the shortest semi-axis.\n");
    }

    /** A line, or "" for a plain slit. */
    std::string
    describe_walls(const Channel &channel, const double h)
    {
      if (channel.is_duct())
        return sentence(
          "Walls:   ",
          channel.is_ellipse ?
            "an elliptic duct" :
            sentence("a duct with ", channel.corners.size(), " corners"),
          ", of area ",
          std::setprecision(4),
          channel.area(),
          ", ",
          std::lround(channel.size[2] / h),
          " cells high\n");
      if (channel.cylinders.empty())
        return "";
      return sentence(
        "Walls:   a slit with ",
        channel.cylinders.size(),
        channel.cylinders.size() > 1 ? " cylinders, the thinnest" : " cylinder",
        " of R/h = ",
        thinnest_cylinder(channel) / h,
        '\n');
    }

    /** The least radius of curvature of any body, in cells. */
    double
    sharpest_tip(const Parameters &parameters)
    {
      double least = std::numeric_limits<double>::infinity();
      for (const Parameters::Sphere &sphere : parameters.spheres)
        least = std::min(
          least, std::pow(shape_of(sphere).least_radius(), 2) / sphere.radius);
      return least / parameters.domain.cell_size;
    }
  } // namespace


  std::string
  describe(const Input       &input,
           const Forecast    &forecast,
           const unsigned int n_ranks)
  {
    const Parameters         &parameters = input.parameters;
    const Forcing             forcing(input);
    const Parameters::Domain &domain = parameters.domain;
    const Parameters::Fluid  &fluid  = parameters.fluid;
    const MethodTraits        method(parameters);

    std::ostringstream out;
    out << std::setprecision(4) << "oldroyd_spheres " << version() << " on "
        << n_ranks << (n_ranks == 1 ? " rank\n" : " ranks\n");

    out << "Grid:    " << domain.cells[0] << " x " << domain.cells[1] << " x "
        << domain.cells[2] << " cells, h = " << domain.cell_size << ", "
        << lattice_of(domain).n_nodes() << " nodes"
        << (input.defaults.count("Domain/Size") > 0 ?
              ", in the default Domain/Size\n" :
              "\n");

    const Channel channel = channel_of(domain);
    out << describe_walls(channel, domain.cell_size);
    out << "Fluid:   " << fluid.model;
    if (fluid.viscosity_law)
      out << ", with a viscosity of " << fluid.viscosity
          << " at the typical shear rate " << fluid.typical_rate;
    else
      out << describe_modes(fluid, forcing.peak_rate()) << ", solvent fraction "
          << fluid.solvent_viscosity / fluid.viscosity;
    out << (fluid.has_inertia ? ", with inertia\n" : "\n")
        << describe_constants(input) << describe_forcing(input);

    out << "Spheres: " << parameters.spheres.size();
    if (const std::set<double> radii = radii_in_cells(parameters);
        !radii.empty())
      {
        double volume = 0;
        for (const Parameters::Sphere &sphere : parameters.spheres)
          volume += shape_of(sphere).volume();
        out << ", a/h = " << *radii.begin();
        if (radii.size() > 1)
          out << " to " << *radii.rbegin();
        out << ", volume fraction " << volume / channel.volume()
            << ", Re = " << reynolds_number(parameters, forcing);
      }
    out << '\n' << describe_materials(input) << describe_ellipsoids(parameters);

    out << "Method:  " << method.coupling << " coupling, points "
        << method.point_spacing << " h apart, "
        << (method.grad_div > 0 ? sentence("grad-div ", method.grad_div, ", ") :
                                  "")
        << (method.stencils.empty() ? "" : method.stencils + " stencils, ")
        << (parameters.time.scheme == Parameters::Time::Scheme::lie ?
              "Lie" :
              "second-order")
        << " scheme, "
        << (parameters.method.solver == Parameters::Method::Solver::uzawa ?
              "Uzawa" :
              "Fourier")
        << " solver to " << method.tolerance << '\n';

    if (const std::string note = close_pair_note(parameters, forcing);
        !note.empty())
      out << note << '\n';
    out << describe_side_effects(input) << forecast.describe(n_ranks)
        << "Memory:  about "
        << format_bytes(n_ranks * estimate_memory(parameters, n_ranks))
        << " needed\nOutput directory: " << parameters.output.directory;
    return out.str();
  }


  std::vector<std::string>
  input_warnings(const Input &input, const Forecast &forecast)
  {
    const Parameters &parameters = input.parameters;
    const Forcing     forcing(input);

    std::vector<std::string> warnings;

    constexpr double smallest_trusted = 2.5;
    if (const std::set<double> radii = radii_in_cells(parameters);
        !radii.empty() && *radii.begin() < smallest_trusted * (1 - 1e-9))
      warnings.push_back(
        sentence("The grid does not resolve the smallest sphere: a/h = ",
                 *radii.begin(),
                 ". ",
                 finer_grid(parameters, smallest_trusted / *radii.begin())));
    if (const double tip = sharpest_tip(parameters);
        tip < 1 - 1e-9 && warnings.empty())
      warnings.push_back(
        sentence("The grid does not resolve an ellipsoid's tips "
                 "or rim, whose radius of curvature is ",
                 tip,
                 " cells. ",
                 finer_grid(parameters, 1 / tip)));

    // Below these, the drag and the flow rate are several percent off.
    constexpr double cells_to_a_radius = 4, cells_across_a_duct = 12;
    const Channel    channel = channel_of(parameters.domain);
    const double     h       = parameters.domain.cell_size;
    if (const double cells = thinnest_cylinder(channel) / h;
        cells < cells_to_a_radius * (1 - 1e-9))
      warnings.push_back(
        sentence("The grid does not resolve the thinnest cylinder: R/h = ",
                 cells,
                 ". ",
                 finer_grid(parameters, cells_to_a_radius / cells)));
    if (const double cells = channel.is_duct() ?
                               4 * channel.area() / channel.perimeter() / h :
                               cells_across_a_duct;
        cells < cells_across_a_duct * (1 - 1e-9))
      warnings.push_back(sentence(
        "The grid does not resolve the duct: its hydraulic diameter is ",
        cells,
        " cells. ",
        finer_grid(parameters, cells_across_a_duct / cells)));

    const double narrowest = channel.is_duct() ?
                               std::min(channel.size[1], channel.size[2]) :
                               channel.size[2];
    if (std::any_of(parameters.spheres.begin(),
                    parameters.spheres.end(),
                    [&](auto &body) {
                      return body.semi_axes && body.motion != Motion::fixed &&
                             2 * (body.radius + parameters.roughness) >=
                               narrowest;
                    }))
      warnings.emplace_back(
        "An ellipsoid is longer than the gap between the walls, and may get "
        "wedged as it turns. Enlarge Domain/Size if it is to tumble.");

    for (const std::string &text : {close_pair_warning(parameters, forcing),
                                    density_warning(input),
                                    forecast.output_warning()})
      if (!text.empty())
        warnings.push_back(text);

    for (const std::string &warning : fixed_step_warnings(parameters, forcing))
      warnings.push_back(warning);

    for (const std::string &warning : inertia_warnings(parameters, forcing))
      warnings.push_back(warning);
    return warnings;
  }
} // namespace OldroydSpheres::internal
