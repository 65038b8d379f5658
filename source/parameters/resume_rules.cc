#include <oldroyd_spheres/parameters/declarations.h>
#include <oldroyd_spheres/parameters/method_traits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/resume_rules.h>

#include <algorithm>
#include <set>

namespace OldroydSpheres
{
  namespace
  {
    using namespace internal;
    using Texts = std::map<std::string, std::string>;

    /** Those that have both a memory and a viscosity, or `auto` for it. */
    std::size_t
    count_modes(Texts &values)
    {
      const auto  times       = split(values["Fluid/Relaxation time"], ",");
      const auto  viscosities = split(values["Fluid/Polymer viscosities"], ",");
      std::size_t count       = 0;
      for (std::size_t m = 0; m < std::max(times.size(), viscosities.size());
           ++m)
        count += times[m % times.size()] != "0" &&
                 viscosities[m % viscosities.size()] != "0";
      return count;
    }

    /** The key that makes the fluid Newtonian, or nothing. */
    std::string
    newtonian_by(Texts &values)
    {
      if (values["Fluid/Model"] == "Newtonian")
        return "Fluid/Model";
      if (values["Fluid/Relaxation time"] == "0")
        return "Fluid/Relaxation time";
      if (values["Fluid/Retardation time"] == values["Fluid/Relaxation time"])
        return "Fluid/Retardation time";
      if (values["Fluid/Solvent viscosity"] == values["Fluid/Viscosity"])
        return "Fluid/Solvent viscosity";
      return count_modes(values) == 0 ? "Fluid/Polymer viscosities" : "";
    }

    bool
    has_inertia(Texts &values)
    {
      return values["Fluid/Inertia"] == "true" &&
             values["Fluid/Density"] != "0";
    }

    /** Whether two lists of points differ by round-off at most. */
    bool
    are_same_centers(const std::string &first, const std::string &second)
    {
      if (first.empty() || second.empty())
        return first == second;
      const auto a = split(first, ",;"), b = split(second, ",;");
      double     size = 0, difference = a.size() == b.size() ? 0 : HUGE_VAL;
      for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
        {
          const double x = to_number(a[i]);
          size           = std::max(size, std::abs(x));
          difference     = std::max(difference, std::abs(x - to_number(b[i])));
        }
      return difference <= 1e-10 * size;
    }

    /** Each mode's saved conformation goes by its place in the list. */
    bool
    are_reordered(const std::string &first, const std::string &second)
    {
      const auto a = split(first, ","), b = split(second, ",");
      return a != b &&
             std::is_permutation(a.begin(), a.end(), b.begin(), b.end());
    }

    /** The spheres' densities with `auto` filled in, in canonical form. */
    std::string
    densities_of(Texts &values)
    {
      std::vector<std::string> items;
      for (const std::string_view item :
           split(values["Spheres/Densities"], ","))
        items.emplace_back(item == "auto" ? values["Fluid/Density"] : item);
      return spell_list(items, ",");
    }

    /** Fill in what a checkpoint from before some keys existed was run with. */
    Texts
    completed(Texts values, const Input &input)
    {
      const Parameters &parameters = input.parameters;
      if (parameters.fluid.polymer_viscosity > 0 &&
          parameters.method.stencils != Parameters::Method::Stencils::published)
        values.try_emplace("Method/Stencils", "published");
      values.try_emplace("Method/Stencils",
                         input.settings.at("Method/Stencils"));

      if (MethodTraits(parameters).grad_div > 0)
        values.try_emplace("Method/Grad-div", "0");
      values.try_emplace("Method/Grad-div",
                         input.settings.at("Method/Grad-div"));

      Values   unused;
      Settings defaults;
      declare_parameters(defaults, unused, {});
      values.merge(defaults.values());
      return values;
    }

    /** What a change of @p key would break, or nothing. */
    std::string
    fixed_part(const std::string &key)
    {
      if (key.rfind("Domain/", 0) == 0)
        return "mesh";
      if (key.rfind("Spheres/", 0) == 0)
        return "spheres";
      if (key == "Time/Scheme")
        return "scheme";
      if (key == "Method/Coupling" || key == "Method/Point spacing")
        return "coupling";
      return "";
    }
  } // namespace

  std::vector<std::string>
  check_resume(const Texts &saved, const Input &input)
  {
    const Texts known  = completed(saved, input);
    Texts       before = known;
    Texts       now    = input.settings;

    Problems   problems;
    const auto refuse = [&](const std::string &key, const std::string &part) {
      const bool        is_long = before[key].size() + now[key].size() > 80;
      const std::string had     = is_long ?
                                    "other values" :
                                    cite(before[key]) + ", not " + cite(now[key]);
      problems.add(key,
                   "the checkpoint has " + had +
                     ", and a resumed run cannot change its " + part +
                     ". Restore the value, or run without --resume.");
    };

    const std::string was_newtonian = newtonian_by(before);
    const std::string is_newtonian  = newtonian_by(now);
    if (input.parameters.fluid.viscosity_law)
      {
        if (before["Fluid/Model"] != now["Fluid/Model"])
          refuse("Fluid/Model", "model");
      }
    else if (was_newtonian.empty() != is_newtonian.empty())
      {
        const std::string key = was_newtonian + is_newtonian;
        refuse(before[key] != now[key] ? key : "Fluid/Relaxation time",
               "model to or from Newtonian");
      }
    else if (is_newtonian.empty() &&
             before["Fluid/Model"] != now["Fluid/Model"])
      refuse("Fluid/Model", "model");
    else if (is_newtonian.empty() && count_modes(before) != count_modes(now))
      refuse(before["Fluid/Relaxation time"] != now["Fluid/Relaxation time"] ?
               "Fluid/Relaxation time" :
               "Fluid/Polymer viscosities",
             "number of modes");
    else if (is_newtonian.empty() &&
             are_reordered(before["Fluid/Relaxation time"],
                           now["Fluid/Relaxation time"]))
      refuse("Fluid/Relaxation time", "order of modes");

    if (has_inertia(before) != has_inertia(now))
      refuse(before["Fluid/Inertia"] != now["Fluid/Inertia"] ? "Fluid/Inertia" :
                                                               "Fluid/Density",
             "fluid to or from one with inertia");
    else if (has_inertia(now) && !input.parameters.spheres.empty() &&
             before["Fluid/Density"] != now["Fluid/Density"] &&
             densities_of(before) == densities_of(now))
      refuse("Fluid/Density",
             "density, as the fluid in the spheres has momentum");

    if ((before["Flow/Flow rate"] == "none") !=
        (now["Flow/Flow rate"] == "none"))
      refuse(
        "Flow/Flow rate",
        "forcing to or from a set flow rate, which has a column of its own");

    // Another version or processor rounds random centers differently.
    if (now["Spheres/Random volume fraction"] != "0" &&
        are_same_centers(before["Spheres/Centers"], now["Spheres/Centers"]))
      before["Spheres/Centers"] = now["Spheres/Centers"];

    // The saved parameters.prm lists the same spheres without these keys, so
    // they count only as the cause of other centers.
    const std::set<std::string> sources = {
      "Spheres/File", "Spheres/Random volume fraction", "Spheres/Random seed"};
    const bool centers_differ =
      before["Spheres/Centers"] != now["Spheres/Centers"];

    if (before["Spheres/Densities"] == now["Spheres/Densities"] &&
        !input.parameters.spheres.empty() &&
        densities_of(before) != densities_of(now))
      refuse("Fluid/Density", "spheres, whose Spheres/Densities follow it");

    std::vector<std::string> changes;
    for (const auto &[key, value] : input.settings)
      {
        if (before[key] == value || key == "Output/Directory" ||
            (sources.count(key) > 0 && !centers_differ) ||
            (key == "Spheres/Densities" &&
             densities_of(before) == densities_of(now)))
          continue;

        if (const std::string part = fixed_part(key); !part.empty())
          refuse(key, part);
        else if (known.count(key) > 0)
          changes.push_back(join({key + ':', before[key], "->", value}, " ") +
                            (key.rfind("Fluid/Initial ", 0) == 0 ?
                               " (no effect after the start)" :
                               ""));
      }
    problems.throw_if_any();
    return changes;
  }
} // namespace OldroydSpheres
