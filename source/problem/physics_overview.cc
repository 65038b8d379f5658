#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/problem/physics_overview.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <algorithm>
#include <set>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A list of values for the header, in which defaults are marked. */
    class ValueList
    {
    public:
      explicit ValueList(const Input &input)
        : input(input)
      {
      }

      void
      add(const std::string &key,
          const std::string &value,
          const bool         is_default)
      {
        std::string name = key.substr(key.find('/') + 1);
        if (name[1] >= 'a')
          name.replace(0, 1, to_lower(name.substr(0, 1)));
        items.push_back(
          name + ' ' +
          (value.find(',') < value.size() ? '(' + value + ')' : value) +
          (is_default ? " (default)" : ""));
      }

      void
      add(const std::string &key)
      {
        add(key, input.settings.at(key), input.defaults.count(key) > 0);
      }

      void
      add_if_default(const std::string &key)
      {
        if (input.defaults.count(key) > 0)
          add(key);
      }

      /** The first line begins with the @p start. */
      std::string
      lines(const std::string &start = "") const
      {
        constexpr std::size_t indent = 9, width = 100;
        std::string           text, line        = start;
        line.resize(std::max(indent, line.size()), ' ');
        for (const std::string &item : items)
          {
            if (&item != &items.front())
              line += line.size() + item.size() + 3 > width ? ",\n" : ", ";
            if (line.back() == '\n')
              text += std::exchange(line, std::string(indent, ' '));
            line += item;
          }
        return text + line + '\n';
      }

      std::vector<std::string> items;

    private:
      const Input &input;
    };

    std::string
    range_of(const std::set<double> &values)
    {
      return brief(*values.begin()) +
             (values.size() > 1 ? " to " + brief(*values.rbegin()) : "");
    }

    bool
    has_weight(const Parameters::Sphere &body, const Parameters &parameters)
    {
      return body.density != parameters.fluid.density &&
             parameters.flow.gravity != Vector3();
    }

    /** The keys under Flow that set something in motion. */
    std::vector<std::string>
    drivers_of(const Input &input)
    {
      std::vector<std::string> keys;
      for (const auto &[key, value] : input.settings)
        if (key.rfind("Flow/", 0) == 0 && value != "none" &&
            value != "0, 0, 0" &&
            (value != "0" || key == "Flow/Flow rate" ||
             key == "Flow/Shear stress"))
          keys.push_back(key);
      return keys;
    }

    std::string
    default_shear_note(const Input &input)
    {
      std::vector<std::string> others = drivers_of(input);
      const auto               shear =
        std::find(others.begin(), others.end(), "Flow/Shear rate");
      if (shear == others.end() || others.size() == 1 ||
          input.defaults.count(*shear) == 0)
        return "";
      others.erase(shear);
      return "The walls move too, as Flow/Shear rate is left at 1. Set it to 0 "
             "if " +
             join(others, " and ") + " alone should drive the flow.";
    }

    std::string
    idle_gravity_note(const Parameters &parameters)
    {
      if (parameters.flow.gravity == Vector3() ||
          std::any_of(
            parameters.spheres.begin(),
            parameters.spheres.end(),
            [&](const auto &body) { return has_weight(body, parameters); }))
        return "";
      return "Flow/Gravity has no effect, as it acts only on bodies whose "
             "Spheres/Densities differ from Fluid/Density.";
    }

    /** The flow around a body that bears a force decays as 1/r. */
    std::string
    images_note(const Input &input)
    {
      // In radii. By Hasimoto's law, a cubic array of this period changes the
      // drag by a seventh. Walls screen a part of that.
      constexpr double wide_enough = 20;

      const Parameters &parameters = input.parameters;
      const bool        is_streaming =
        parameters.flow.flow_rate ||
        input.settings.at("Flow/Pressure gradient") != "0" ||
        input.settings.at("Flow/Mean velocity") != "0";
      double radius = 0;
      for (const Parameters::Sphere &body : parameters.spheres)
        if (has_weight(body, parameters) ||
            (is_streaming && !is_free_along(0, body.motion)))
          radius = std::max(radius, shape_of(body).mean_radius());

      const Vector3 &size   = parameters.domain.size;
      const double   period = channel_of(parameters.domain).is_duct() ?
                                size[0] :
                                std::min(size[0], size[1]);
      if (period >= wide_enough * radius * (1 - 1e-9))
        return "";
      return sentence(
        "A body that settles or is held feels its periodic images, which are ",
        period / radius,
        " radii away. For a lone body, enlarge Domain/Size until the result "
        "stays.");
    }
  } // namespace


  std::string
  describe_constants(const Input &input)
  {
    const Parameters::Fluid &fluid = input.parameters.fluid;

    ValueList list(input);
    if (fluid.model != "Newtonian")
      list.add_if_default("Fluid/Model");
    if (std::count(input.model_keys.begin(),
                   input.model_keys.end(),
                   "Fluid/Consistency") == 0)
      list.add("Fluid/Viscosity");
    if (!fluid.modes.empty())
      {
        list.add("Fluid/Relaxation time");
        if (input.settings.at("Fluid/Solvent viscosity") != "auto")
          list.add("Fluid/Solvent viscosity");
        else if (input.settings.at("Fluid/Polymer viscosities") == "auto")
          list.add("Fluid/Retardation time",
                   brief(fluid.relaxation_time * fluid.solvent_viscosity /
                         fluid.viscosity),
                   input.defaults.count("Fluid/Retardation time") > 0);
        list.add_if_default("Fluid/Initial conformation");
      }
    for (const std::string &key : input.model_keys)
      list.add(key);
    list.add("Fluid/Density");
    list.add_if_default(fluid.has_inertia ? "Fluid/Initial velocity" :
                                            "Fluid/Inertia");
    return list.lines();
  }


  std::string
  describe_forcing(const Input &input)
  {
    ValueList list(input);
    for (const std::string &key : drivers_of(input))
      list.add(key);
    return list.items.empty() ?
             "Flow:    the walls are at rest, and no key drives it\n" :
             list.lines("Flow:    driven by ");
  }


  std::string
  describe_materials(const Input &input)
  {
    const Parameters &parameters = input.parameters;
    if (parameters.spheres.empty())
      return "";

    std::set<double> radii, semi_axes, densities;
    for (const Parameters::Sphere &body : parameters.spheres)
      {
        if (body.semi_axes)
          semi_axes.insert({shape_of(body).least_radius(), body.radius});
        else
          radii.insert(body.radius);
        densities.insert(body.density);
      }

    // A table's column takes the place of a key.
    const auto is_left = [&](const std::string &key) {
      return input.defaults.count(key) > 0;
    };
    const auto is_default = [&](const std::string &key) {
      return is_left(key) && input.settings.at(key) == input.defaults.at(key);
    };

    ValueList list(input);
    if (!radii.empty())
      list.add("Radius", range_of(radii), is_default("Spheres/Radii"));
    if (!semi_axes.empty())
      list.add("Semi-axes", range_of(semi_axes), false);
    list.add("Density", range_of(densities), is_default("Spheres/Densities"));
    if (!semi_axes.empty() && is_default("Spheres/Orientations"))
      list.add("Spheres/Orientations");
    list.add_if_default("Spheres/Motion");
    list.add("Spheres/Roughness");
    if (parameters.roughness > 0)
      list.add("Spheres/Friction");
    return list.lines();
  }


  std::string
  describe_side_effects(const Input &input)
  {
    std::string text;
    for (const std::string &note : {default_shear_note(input),
                                    idle_gravity_note(input.parameters),
                                    images_note(input)})
      if (!note.empty())
        text += "Note:    " + note + '\n';
    return text;
  }


  std::string
  density_warning(const Input &input)
  {
    // No solid is so many times as dense as water.
    constexpr double densest = 25;

    const Parameters &parameters = input.parameters;
    double            density    = 0;
    for (const Parameters::Sphere &body : parameters.spheres)
      density = std::max(density, body.density);
    if (input.defaults.count("Fluid/Density") == 0 ||
        density < densest * parameters.fluid.density ||
        (parameters.flow.gravity == Vector3() && !parameters.fluid.has_inertia))
      return "";
    return "Fluid/Density is left at 1, but a body has a density of " +
           brief(density) +
           ". So the fluid has next to no buoyancy or inertia. Set its density "
           "in the same units, such as 1000 for water in SI.";
  }
} // namespace OldroydSpheres::internal
