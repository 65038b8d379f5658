#include <oldroyd_spheres/parameters/fluid.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>

#include <algorithm>
#include <numeric>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Fluid = Parameters::Fluid;

    constexpr const char *times_key       = "Fluid/Relaxation time";
    constexpr const char *viscosities_key = "Fluid/Polymer viscosities";
    constexpr const char *retardation_key = "Fluid/Retardation time";
    constexpr const char *solvent_key     = "Fluid/Solvent viscosity";

    /** Give a list a value for each mode, or refuse it. */
    void
    fit_to_modes(std::vector<double> &list,
                 const std::string   &path,
                 const std::size_t    n_modes,
                 Settings            &prm)
    {
      if (list.size() != 1 && list.size() != n_modes)
        prm.refuse(path,
                   "there are " + std::to_string(list.size()) + " values for " +
                     std::to_string(n_modes) +
                     " mode(s). Give one for all, or one for each.");
      list.resize(n_modes, list.front());
    }

    /** Of a single mode, for Polymer viscosities = auto. */
    double
    viscosity_by_retardation(const Values &values, Settings &prm)
    {
      const double relaxation = values.relaxation_times[0];
      const double retardation =
        values.retardation_time.value_or(relaxation / 8);
      const Fluid &fluid = values.parameters.fluid;

      if (fluid.model == "Newtonian" || relaxation == 0 ||
          retardation == relaxation)
        {
          if (retardation > relaxation)
            prm.warn(retardation_key,
                     "this has no effect, as the fluid is Newtonian.");
          return 0;
        }

      if (retardation > relaxation)
        prm.refuse(retardation_key,
                   brief(retardation) + " is above the relaxation time " +
                     brief(relaxation) +
                     ", which would make the polymer's viscosity negative. "
                     "Lower it, or write auto.");
      const double viscosity =
        fluid.viscosity - fluid.viscosity * retardation / relaxation;
      if (viscosity == fluid.viscosity)
        prm.refuse(
          retardation_key,
          "this leaves the fluid without a solvent, but the method needs one. "
          "Use a small share of the relaxation time, such as a hundredth.");
      return viscosity;
    }

    /** The same, if the solvent's is given. */
    double
    viscosity_by_solvent(const Values &values, Settings &prm)
    {
      const double total   = values.parameters.fluid.viscosity,
                   solvent = values.solvent_viscosity.value();
      if (solvent > total && prm.are_valid({"Fluid/Viscosity"}))
        prm.refuse(solvent_key,
                   brief(solvent) +
                     " is above Fluid/Viscosity, which is that of solvent and "
                     "polymer together. Lower it, or raise that.");
      else if (total - solvent == total)
        prm.refuse(
          solvent_key,
          "this leaves the fluid without a solvent, but the method needs one. "
          "Use a small share of Fluid/Viscosity, such as a hundredth.");
      return total - solvent;
    }

    /** As the input lists them, without their constants. */
    std::vector<Fluid::Mode>
    listed_modes(const Values &values, Settings &prm)
    {
      std::vector<double> times = values.relaxation_times;
      if (values.solvent_viscosity &&
          (values.polymer_viscosities || values.retardation_time))
        prm.refuse(solvent_key,
                   std::string(values.retardation_time ? retardation_key :
                                                         viscosities_key) +
                     " sets the solvent's share too. Remove one of the two.");
      if (!values.polymer_viscosities)
        {
          if (times.size() > 1 && values.parameters.fluid.model != "Newtonian")
            prm.refuse(times_key,
                       "there are " + std::to_string(times.size()) +
                         " modes, but Fluid/Polymer viscosities = auto needs a "
                         "single mode. Give each a viscosity there.");
          std::vector<Fluid::Mode> modes(times.size());
          if (times.size() == 1)
            modes[0] = {times[0],
                        values.solvent_viscosity ?
                          viscosity_by_solvent(values, prm) :
                          viscosity_by_retardation(values, prm)};
          return modes;
        }

      if (values.retardation_time)
        prm.refuse(retardation_key,
                   "Fluid/Polymer viscosities sets the solvent's share too. "
                   "Remove one of the two.");

      std::vector<double> viscosities = *values.polymer_viscosities;
      const std::size_t   n =
        times.size() > 1 ? times.size() : viscosities.size();
      if (n > limits::modes)
        prm.refuse(times.size() > 1 ? times_key : viscosities_key,
                   std::to_string(n) + " modes are beyond the limit of " +
                     std::to_string(limits::modes) + ". Fit fewer.");
      fit_to_modes(times, times_key, n, prm);
      fit_to_modes(viscosities, viscosities_key, n, prm);

      std::vector<Fluid::Mode> modes(n);
      for (std::size_t m = 0; m < n; ++m)
        modes[m] = {times[m], viscosities[m]};
      return modes;
    }

    void
    give_constants(Values                   &values,
                   std::vector<Fluid::Mode> &modes,
                   Settings                 &prm)
    {
      Fluid &fluid = values.parameters.fluid;
      for (const auto &[name, models] : values.models_using)
        {
          std::vector<double> &list = values.constants.at(name);
          if (std::count(models.begin(), models.end(), fluid.model) > 0)
            fit_to_modes(list, "Fluid/" + name, modes.size(), prm);
          else if (!prm.is_default("Fluid/" + name))
            prm.warn("Fluid/" + name,
                     "this has no effect, as Fluid/Model is " + fluid.model +
                       ", not " + join(models, " or ") + ".");

          fluid.constants[name] = list[0];
          for (std::size_t m = 0; m < modes.size(); ++m)
            modes[m].constants[name] = list[m % list.size()];
        }
    }

    /**
     * The fastest mode, but for those that have under a quarter of the normal
     * stress between them. The paper's scheme and stencils can leave none out.
     */
    Fluid::Mode
    followed_mode(std::vector<Fluid::Mode> modes, const Parameters &parameters)
    {
      std::stable_sort(modes.begin(), modes.end(), [](auto &a, auto &b) {
        return a.relaxation_time < b.relaxation_time;
      });
      if (parameters.time.scheme == Parameters::Time::Scheme::lie ||
          parameters.method.stencils == Parameters::Method::Stencils::published)
        return modes.front();

      std::vector<double> sums(modes.size());
      std::transform_inclusive_scan(
        modes.begin(),
        modes.end(),
        sums.begin(),
        std::plus<>(),
        [](auto &mode) { return mode.viscosity * mode.relaxation_time; });
      return modes[std::lower_bound(sums.begin(), sums.end(), sums.back() / 4) -
                   sums.begin()];
    }

    void
    derive_viscosity_law(Values &values, Settings &prm)
    {
      Fluid                   &fluid = values.parameters.fluid;
      std::vector<Fluid::Mode> one(1);
      give_constants(values, one, prm);

      const std::string no_effect =
        "this has no effect, as Fluid/Model is " + fluid.model;
      for (const char *const key :
           {times_key, viscosities_key, retardation_key, solvent_key})
        if (!prm.is_default(key))
          prm.warn(key, no_effect + ", which has no memory.");
      const std::vector<std::string> &readers =
        values.models_using.at("Consistency");
      if (std::count(readers.begin(), readers.end(), fluid.model) > 0 &&
          !prm.is_default("Fluid/Viscosity"))
        {
          if (prm["Fluid/Consistency"].given)
            prm.warn("Fluid/Viscosity", no_effect + ".");
          else
            prm.refuse("Fluid/Viscosity",
                       no_effect + ". Set Fluid/Consistency in its place.");
        }

      fluid.viscosity_law = [law   = values.viscosity_laws.at(fluid.model),
                             input = fluid](const double rate) {
        return law(rate, input);
      };
    }

    /** Saramito's yield stress is the polymer's, and would vanish with it. */
    void
    check_yielding_modes(const Fluid                    &fluid,
                         const std::vector<Fluid::Mode> &modes,
                         Settings                       &prm)
    {
      if (fluid.model != "Saramito" || prm.problems.count() > 0)
        return;
      for (const Fluid::Mode &mode : modes)
        if (mode.constants.at("Yield stress") > 0 &&
            (mode.viscosity > 0 ? mode.relaxation_time == 0 :
                                  modes.size() == 1))
          return prm.refuse("Fluid/Yield stress",
                            "in Saramito's model, that takes a relaxation time "
                            "and a polymer viscosity above 0. For a fluid "
                            "without elasticity, set Fluid/Model = Bingham.");
    }

    void
    derive_inertia(Fluid &fluid, Settings &prm)
    {
      fluid.has_inertia = fluid.has_inertia && fluid.density > 0;
      if (fluid.starts_at_rest && !fluid.has_inertia &&
          prm.are_valid({"Fluid/Inertia"}))
        prm.warn("Fluid/Initial velocity",
                 "this has no effect, as the fluid has no inertia. That takes "
                 "Fluid/Inertia and a Fluid/Density above 0.");
      fluid.starts_at_rest = fluid.starts_at_rest && fluid.has_inertia;
    }
  } // namespace


  void
  derive_fluid(Values &values, Settings &prm)
  {
    Fluid &fluid = values.parameters.fluid;
    derive_inertia(fluid, prm);
    if (values.viscosity_laws.count(fluid.model) > 0)
      return derive_viscosity_law(values, prm);
    if (!prm.are_valid({times_key, viscosities_key}))
      return;
    std::vector<Fluid::Mode> listed = listed_modes(values, prm);
    give_constants(values, listed, prm);

    check_yielding_modes(fluid, listed, prm);

    // A mode without memory is part of the solvent.
    for (const Fluid::Mode &mode : listed)
      if (fluid.model != "Newtonian" && mode.relaxation_time > 0 &&
          mode.viscosity > 0)
        {
          fluid.modes.push_back(mode);
          if (fluid.model == "Saramito")
            fluid.modes.back().yield_stress = mode.constants.at("Yield stress");
          fluid.polymer_viscosity += mode.viscosity;
        }
    fluid.solvent_viscosity = fluid.viscosity - fluid.polymer_viscosity;
    if (fluid.modes.empty())
      {
        fluid.model = "Newtonian";
        return;
      }

    double sum = 0;
    for (const Fluid::Mode &mode : listed)
      sum += mode.viscosity;
    if (values.polymer_viscosities &&
        prm.are_valid({"Fluid/Viscosity", viscosities_key}) &&
        (fluid.solvent_viscosity < 1e-12 * fluid.viscosity ||
         sum > (1 + 1e-12) * fluid.viscosity))
      prm.refuse(viscosities_key,
                 "these add up to " + brief(sum) +
                   " and leave nothing of Fluid/Viscosity for the solvent, but "
                   "the method needs one. Raise that to about " +
                   brief(1.01 * sum) + " or more.");

    const Fluid::Mode followed = followed_mode(fluid.modes, values.parameters);
    fluid.relaxation_time      = followed.relaxation_time;
    fluid.constants            = followed.constants;
  }
} // namespace OldroydSpheres::internal
