#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/per_sphere.h>
#include <oldroyd_spheres/parameters/sphere_table.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/parameters/values.h>
#include <oldroyd_spheres/spheres/initial_checks.h>
#include <oldroyd_spheres/spheres/initial_spheres.h>
#include <oldroyd_spheres/spheres/random_placement.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Sphere = Parameters::Sphere;

    /** Empty for `auto`. */
    using Number = std::optional<double>;
    using Vector = std::optional<Vector3>;

    const char *const fraction_key = "Spheres/Random volume fraction";

    SphereTable
    read_table(Settings &settings, MPI_Comm communicator)
    {
      const std::string path = "Spheres/File";
      const std::string name = read_path(settings, path);
      if (name.empty())
        return {};

      // On the command line, the shell completes names in the working
      // directory.
      const std::string &given_in   = settings[path].origin.file;
      const auto         candidates = given_in.empty() ?
                                        std::vector{name, beside(settings.file, name)} :
                                        std::vector{beside(given_in, name)};
      try
        {
          return parse_sphere_table(
            read_text_file(candidates, communicator, true), settings.problems);
        }
      catch (const BadText &problem)
        {
          settings.refuse(path, problem.what());
          return {};
        }
    }

    /** How many spheres with these @p radii, in turn, fill the @p fraction. */
    double
    count_random(const double               fraction,
                 const std::vector<Number> &radii,
                 const Vector3             &box)
    {
      if (radii.empty())
        return 0;
      double share = 0;
      for (const Number &radius : radii)
        {
          const double a = radius.value_or(0);
          share += 4 * pi / 3 * (a / box[0]) * (a / box[1]) * (a / box[2]);
        }
      return std::round(fraction / share * static_cast<double>(radii.size()));
    }

    /** Give the spheres their radii and centers. Empty if that fails. */
    std::vector<Sphere>
    place_spheres(const std::vector<Vector> &centers,
                  const SphereTable         &table,
                  const PerSphere<Number>   &radii,
                  const double               fraction,
                  const double               seed,
                  const Parameters          &parameters,
                  const Settings            &settings)
    {
      const Parameters::Domain &domain = parameters.domain;

      const std::size_t n_listed = centers.size() + table.centers.size();
      const double      n_random =
        count_random(fraction, radii.in_turn, domain.size);
      if (const double n = static_cast<double>(n_listed) + n_random;
          !(n <= limits::spheres))
        {
          settings.refuse(n_random > 0    ? fraction_key :
                          centers.empty() ? "Spheres/File" :
                                            "Spheres/Centers",
                          brief(n) + " spheres are beyond the limit of " +
                            std::to_string(limits::spheres) + ". Use fewer.");
          return {};
        }
      if (fraction > 0 && n_random == 0)
        settings.warn(fraction_key,
                      "this is less than half a sphere, so none is added.");

      std::vector<Sphere> spheres(n_listed +
                                  static_cast<std::size_t>(n_random));
      for (std::size_t i = 0; i < spheres.size(); ++i)
        spheres[i].radius = radii[i].value_or(0);
      for (std::size_t i = 0; i < n_listed; ++i)
        spheres[i].center = i < centers.size() ?
                              centers[i].value_or(Vector3()) :
                              table.centers[i - centers.size()];

      std::vector<std::string> origins(centers.size(),
                                       settings.where("Spheres/Centers"));
      origins.insert(origins.end(), table.origins.begin(), table.origins.end());

      const std::size_t   problems_before = settings.problems.count();
      std::vector<Sphere> listed          = spheres;
      listed.resize(n_listed);
      check_radii(spheres, parameters, settings);
      check_positions(listed, origins, parameters, settings);

      if (n_random > 0 && settings.problems.count() == problems_before &&
          !std::isnan(seed + domain.cell_size + parameters.roughness) &&
          !place_at_random(spheres,
                           n_listed,
                           domain.size,
                           parameters.roughness,
                           static_cast<std::uint64_t>(seed)))
        settings.refuse(fraction_key,
                        "found no room for " + brief(n_random) +
                          " random sphere(s). Lower the fraction, enlarge "
                          "Domain/Size or try another seed.");
      return spheres;
    }

    /** Follow the flow without spheres at t = 0, unless told otherwise. */
    void
    set_in_motion(Sphere           &sphere,
                  const Vector     &velocity,
                  const Vector     &angular_velocity,
                  const Parameters &parameters)
    {
      const UndisturbedFlow flow{parameters.flow.shear_rate(0),
                                 parameters.flow.pressure_gradient(0),
                                 parameters.fluid.viscosity,
                                 parameters.domain.size[2],
                                 parameters.flow.mean_velocity(0)};
      const double          z = sphere.center[2];
      if (sphere.motion == Motion::free)
        sphere.velocity = velocity.value_or(Vector3({flow.velocity(z), 0, 0}));
      if (sphere.motion != Motion::fixed)
        sphere.angular_velocity =
          angular_velocity.value_or(Vector3({0, flow.slope(z) / 2, 0}));
    }

    /** Warn if a velocity is given, but only to spheres that cannot keep it. */
    template <typename IsHeld>
    void
    warn_if_unused(const Settings            &settings,
                   const std::string         &key,
                   const PerSphere<Vector>   &given,
                   const std::vector<Sphere> &spheres,
                   const IsHeld              &is_held)
    {
      bool is_given = false;
      for (std::size_t i = 0; i < spheres.size(); ++i)
        if (given[i].value_or(Vector3()) != Vector3())
          {
            if (!is_held(spheres[i].motion) && spheres[i].density > 0)
              return;
            is_given = true;
          }
      if (is_given && settings[key].is_set)
        settings.warn(
          key,
          "this has no effect on spheres that are held or have no inertia.");
    }

    /** The canonical form of a list: a single value if all are the same. */
    std::string
    spell_list(const std::vector<std::string> &items,
               const std::string              &separator)
    {
      const bool varies =
        std::adjacent_find(items.begin(), items.end(), std::not_equal_to<>()) !=
        items.end();
      return varies ? join(items, separator) : items.front();
    }

    template <typename Value>
    std::string
    spell_or_auto(const std::optional<Value> &value)
    {
      return value ? spell(*value) : "auto";
    }
  } // namespace

  std::vector<Sphere>
  read_spheres(Settings         &settings,
               const Parameters &parameters,
               MPI_Comm          communicator)
  {
    const std::string centers_key    = "Spheres/Centers";
    const std::string radii_key      = "Spheres/Radii";
    const std::string densities_key  = "Spheres/Densities";
    const std::string motion_key     = "Spheres/Motion";
    const std::string velocities_key = "Spheres/Initial velocities";
    const std::string spins_key      = "Spheres/Initial angular velocities";

    const std::size_t problems_before = settings.problems.count();
    const auto        centers         = read_vectors(settings, centers_key);
    const SphereTable table           = read_table(settings, communicator);
    const double      fraction        = read_number(settings, fraction_key);
    const bool counts_are_known = settings.problems.count() == problems_before;

    const double seed          = read_number(settings, "Spheres/Random seed");
    const auto   radius_list   = read_numbers(settings, radii_key);
    const auto   density_list  = read_numbers(settings, densities_key);
    const auto   motion_list   = read_words(settings, motion_key);
    const auto   velocity_list = read_vectors(settings, velocities_key);
    const auto   spin_list     = read_vectors(settings, spins_key);
    if (!counts_are_known)
      return {};

    const SphereCounts counts = {
      centers.size(), table.centers.size(), fraction > 0};
    const PerSphere<Number> radii(settings,
                                  radii_key,
                                  counts,
                                  radius_list,
                                  {table.radii.begin(), table.radii.end()});
    const PerSphere<Number> densities(
      settings,
      densities_key,
      counts,
      density_list,
      {table.densities.begin(), table.densities.end()});
    const PerSphere         motions(settings, motion_key, counts, motion_list);
    const PerSphere<Vector> velocities(
      settings,
      velocities_key,
      counts,
      velocity_list,
      {table.velocities.begin(), table.velocities.end()});
    const PerSphere<Vector> spins(
      settings,
      spins_key,
      counts,
      spin_list,
      {table.angular_velocities.begin(), table.angular_velocities.end()});
    if (!radii.is_valid || std::isnan(parameters.domain.size[0]))
      return {};

    std::vector<Sphere> spheres = place_spheres(
      centers, table, radii, fraction, seed, parameters, settings);
    if (settings.problems.count() > 0)
      return {};

    std::map<std::string, std::vector<std::string>> spelled;
    for (std::size_t i = 0; i < spheres.size(); ++i)
      {
        Sphere &sphere = spheres[i];
        sphere.density = densities[i].value_or(parameters.fluid.density);
        sphere.motion  = motions[i] == "free"  ? Motion::free :
                         motions[i] == "fixed" ? Motion::fixed :
                                                 Motion::fixed_center;
        set_in_motion(sphere, velocities[i], spins[i], parameters);

        spelled[centers_key].push_back(spell(sphere.center));
        spelled[radii_key].push_back(spell(sphere.radius));
        spelled[densities_key].push_back(spell_or_auto(densities[i]));
        spelled[motion_key].push_back(motions[i]);
        spelled[velocities_key].push_back(spell_or_auto(velocities[i]));
        spelled[spins_key].push_back(spell_or_auto(spins[i]));
      }

    warn_if_unused(
      settings, velocities_key, velocities, spheres, [](const Motion motion) {
        return motion != Motion::free;
      });
    warn_if_unused(
      settings, spins_key, spins, spheres, [](const Motion motion) {
        return motion == Motion::fixed;
      });

    for (const auto &key : {centers_key,
                            radii_key,
                            densities_key,
                            motion_key,
                            velocities_key,
                            spins_key})
      {
        const bool has_triples =
          key == centers_key || key == velocities_key || key == spins_key;
        settings.canonical[key] =
          spheres.empty() ? settings[key].declaration.default_value :
                            spell_list(spelled[key], has_triples ? "; " : ", ");
      }
    return spheres;
  }
} // namespace OldroydSpheres::internal
