#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/reference.h>
#include <oldroyd_spheres/parameters/syntax.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/parameters/values.h>
#include <oldroyd_spheres/spheres/initial_spheres.h>

#include <algorithm>
#include <filesystem>

namespace OldroydSpheres
{
  namespace
  {
    using namespace internal;

    std::map<std::string, double>
    read_constants(Settings &settings, const std::string &model)
    {
      std::map<std::string, double> constants;
      for (const Declaration &key : settings.declarations)
        if (!key.models.empty())
          {
            const double value = read_number(settings, key.path());
            constants[key.key] = value;
            if (value != to_number(key.default_value) &&
                std::count(key.models.begin(), key.models.end(), model) == 0)
              settings.warn(key.path(),
                            "this has no effect, as Fluid/Model is " + model +
                              ", not " + join(key.models, " or ") + ".");
          }
      return constants;
    }

    Parameters::Fluid
    read_fluid(Settings &settings)
    {
      const std::string retardation_key = "Fluid/Retardation time";

      Parameters::Fluid fluid;
      const std::string model  = read_word(settings, "Fluid/Model");
      fluid.viscosity          = read_number(settings, "Fluid/Viscosity");
      const double relaxation  = read_number(settings, "Fluid/Relaxation time");
      const double retardation = read_optional_number(settings, retardation_key)
                                   .value_or(relaxation / 8);
      fluid.density = read_number(settings, "Fluid/Density");
      fluid.starts_steady =
        read_word(settings, "Fluid/Initial conformation") == "steady";
      fluid.constants = read_constants(settings, model);

      fluid.solvent_viscosity = fluid.viscosity;
      if (model == "Newtonian" || relaxation == 0 || retardation == relaxation)
        {
          if (retardation > relaxation)
            settings.warn(retardation_key,
                          "this has no effect, as the fluid is Newtonian.");
          return fluid;
        }

      fluid.model             = model;
      fluid.relaxation_time   = relaxation;
      fluid.solvent_viscosity = fluid.viscosity * retardation / relaxation;
      fluid.polymer_viscosity = fluid.viscosity - fluid.solvent_viscosity;
      if (retardation > relaxation)
        settings.refuse(retardation_key,
                        brief(retardation) + " is above the relaxation time " +
                          brief(relaxation) +
                          ", which would make the polymer's viscosity "
                          "negative. Lower it, or write auto.");
      else if (retardation == 0 || fluid.solvent_viscosity == 0)
        settings.refuse(
          retardation_key,
          "this leaves the fluid without a solvent, but the method needs one. "
          "Use a small share of the relaxation time, such as a hundredth.");
      return fluid;
    }

    Parameters::Flow
    read_flow(Settings &settings)
    {
      Parameters::Flow flow;
      flow.shear_rate    = read_expression(settings, "Flow/Shear rate");
      flow.mean_velocity = read_expression(settings, "Flow/Mean velocity");
      flow.pressure_gradient =
        read_expression(settings, "Flow/Pressure gradient");
      flow.gravity = read_vector(settings, "Flow/Gravity");
      return flow;
    }

    Parameters::Time
    read_time(Settings &settings)
    {
      Parameters::Time time;
      time.end  = read_number(settings, "Time/End time");
      time.step = read_optional_number(settings, "Time/Step");
      if (read_word(settings, "Time/Scheme") == "Lie")
        time.scheme = Parameters::Time::Scheme::lie;
      time.wall_time_limit = read_number(settings, "Time/Wall time limit");
      return time;
    }

    Parameters::Method
    read_method(Settings &settings, const Parameters &parameters)
    {
      Parameters::Method method;
      const std::string  coupling = read_word(settings, "Method/Coupling");
      if (coupling == "published")
        method.coupling = Parameters::Method::Coupling::published;
      if (const std::string stencils = read_word(settings, "Method/Stencils");
          (stencils == "auto" ? coupling : stencils) == "published")
        method.stencils = Parameters::Method::Stencils::published;
      if (read_word(settings, "Method/Solver") == "Uzawa")
        method.solver = Parameters::Method::Solver::uzawa;
      method.tolerance = read_optional_number(settings, "Method/Tolerance");

      method.point_spacing =
        read_optional_number(settings, "Method/Point spacing");
      if (coupling == "true size" && method.point_spacing.value_or(1) < 1)
        settings.refuse("Method/Point spacing",
                        "the true size coupling needs a spacing from 1 to 4 "
                        "cells. Raise it, or write auto.");

      const double h = parameters.domain.cell_size;
      double       smallest_radius =
        parameters.spheres.empty() ? h : parameters.spheres[0].radius;
      for (const Parameters::Sphere &sphere : parameters.spheres)
        smallest_radius = std::min(smallest_radius, sphere.radius);

      const auto gap     = read_optional_number(settings, "Method/Minimal gap");
      method.minimal_gap = gap                     ? *gap * h :
                           coupling == "published" ? h / 16 :
                                                     1e-6 * smallest_radius;
      if (const double roughness = parameters.roughness;
          roughness > 0 && roughness < method.minimal_gap)
        {
          if (gap)
            settings.warn("Method/Minimal gap",
                          "this keeps surfaces farther apart than "
                          "Spheres/Roughness, so they never touch. Lower it, "
                          "or write auto.");
          else
            method.minimal_gap = roughness;
        }
      return method;
    }

    Parameters::Output
    read_output(Settings &settings)
    {
      const std::string directory_key = "Output/Directory";

      Parameters::Output output;
      output.directory = read_path(settings, directory_key);
      if (to_lower(output.directory) == "auto")
        {
          output.directory =
            "output" / std::filesystem::path(settings.file).stem();
          settings.canonical[directory_key] = "auto";
        }
      else if (unquote(settings[directory_key].text).empty())
        settings.refuse(
          directory_key,
          "the value is missing. Name a directory, or write auto.");

      output.field_interval =
        read_optional_number(settings, "Output/Field interval");
      output.checkpoint_interval =
        read_number(settings, "Output/Checkpoint interval");
      return output;
    }
  } // namespace

  Input
  read_input(const std::string                   &file,
             const std::vector<std::string>      &overrides,
             const std::vector<ModelDeclaration> &added_models,
             MPI_Comm                             communicator)
  {
    Problems problems;
    Settings settings(declare_keys(added_models), file, problems);
    try
      {
        parse_file(
          read_text_file({file}, communicator), settings, communicator);
      }
    catch (const BadText &problem)
      {
        throw InputError(problem.what());
      }
    for (const std::string &text : overrides)
      parse_override(text, settings);
    if (std::none_of(
          settings.declarations.begin(),
          settings.declarations.end(),
          [&](const Declaration &key) { return settings[key.path()].is_set; }))
      problems.warn(file, "no key is set, so this runs the defaults.");

    Parameters parameters;
    parameters.domain    = read_domain(settings);
    parameters.fluid     = read_fluid(settings);
    parameters.flow      = read_flow(settings);
    parameters.roughness = read_number(settings, "Spheres/Roughness");
    parameters.spheres   = read_spheres(settings, parameters, communicator);
    parameters.time      = read_time(settings);
    parameters.method    = read_method(settings, parameters);
    parameters.output    = read_output(settings);
    problems.throw_if_any();

    return {parameters,
            resolved_parameter_file(settings.canonical, added_models),
            settings.canonical,
            problems.warnings()};
  }
} // namespace OldroydSpheres
