#include <oldroyd_spheres/parameters/sphere_set.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * Complete a key's @p list. A @p column of the table wins over the list,
     * which may then skip the table's spheres.
     */
    template <typename Value, typename Cell = Value>
    void
    fit(std::vector<Value>      &list,
        const std::string       &path,
        const SphereSet         &set,
        Settings                &prm,
        const std::vector<Cell> &column = {})
    {
      const bool        has_random = set.random_fraction > 0;
      const std::size_t n_listed   = set.centers.size();
      const std::size_t n_needed   = n_listed - column.size();
      const std::size_t n          = list.size();

      if (n != 1 &&
          (has_random ? n <= n_needed : n != n_needed && n != n_listed))
        return prm.refuse(
          path,
          "there are " + std::to_string(n) + " values for " +
            std::to_string(n_needed) +
            " listed sphere(s). Give one for all, or one for each" +
            (has_random ? " and at least one more for the random spheres." :
                          "."));
      if (!column.empty() && !has_random && n > n_needed &&
          !prm.is_default(path))
        prm.warn(path, "the column in Spheres/File wins over this.");

      if (n == 1)
        list.resize(n_needed + 1, Value(list[0]));
      list.insert(list.begin() + n_needed, column.begin(), column.end());
    }

    using internal::spell;

    std::string
    spell(const Vector3 &v)
    {
      return spell(v[0]) + ", " + spell(v[1]) + ", " + spell(v[2]);
    }

    std::string
    spell(const Quaternion &q)
    {
      return spell(q[0]) + ", " + spell(Vector3({q[1], q[2], q[3]}));
    }

    template <typename Value>
    std::string
    spell(const std::optional<Value> &value)
    {
      return value ? spell(*value) : "auto";
    }

    std::vector<Vector3>
    as_semi_axes(const std::vector<double> &radii)
    {
      std::vector<Vector3> result(radii.size());
      for (std::size_t i = 0; i < radii.size(); ++i)
        result[i] = Ellipsoid(radii[i]).semi_axes;
      return result;
    }

    void
    complete_shapes(SphereSet &set, const SphereTable &table, Settings &prm)
    {
      const bool has_ellipsoids =
        !set.semi_axes.empty() || !table.semi_axes.empty();
      if (set.semi_axes.empty())
        set.semi_axes = as_semi_axes(set.radii);
      else if (prm["Spheres/Radii"].given && !set.radii.empty())
        prm.refuse("Spheres/Radii",
                   "Spheres/Semi-axes sets the sizes too. Remove this key or "
                   "leave it empty. Equal semi-axes make a sphere.");
      if (set.semi_axes.empty())
        return prm.refuse(
          "Spheres/Radii",
          "the value is missing. Give one, or remove the line.");

      fit(set.semi_axes,
          key_of_sizes(prm),
          set,
          prm,
          table.semi_axes.empty() ? as_semi_axes(table.radii) :
                                    table.semi_axes);

      // Spheres from an earlier run's table start unturned.
      fit(set.orientations,
          "Spheres/Orientations",
          set,
          prm,
          has_ellipsoids ? table.orientations : std::vector<Quaternion>());
    }
  } // namespace


  std::string
  key_of_sizes(const Settings &prm)
  {
    return prm.is_default("Spheres/Semi-axes") ? "Spheres/Radii" :
                                                 "Spheres/Semi-axes";
  }

  bool
  SphereSet::complete(const SphereTable &table, Settings &prm)
  {
    if (!prm.are_valid({"Spheres/Centers",
                        "Spheres/File",
                        "Spheres/Random volume fraction"}))
      return false;

    origins.assign(centers.size(), prm.where("Spheres/Centers"));
    origins.insert(origins.end(), table.origins.begin(), table.origins.end());
    centers.insert(centers.end(), table.centers.begin(), table.centers.end());

    complete_shapes(*this, table, prm);
    fit(densities, "Spheres/Densities", *this, prm, table.densities);
    fit(motions, "Spheres/Motion", *this, prm);
    fit(velocities, "Spheres/Initial velocities", *this, prm, table.velocities);
    fit(spins,
        "Spheres/Initial angular velocities",
        *this,
        prm,
        table.angular_velocities);
    return prm.are_valid(
      {"Spheres/Radii", "Spheres/Semi-axes", "Spheres/Orientations"});
  }

  std::map<std::string, std::string>
  SphereSet::spell_out(const std::vector<Parameters::Sphere> &spheres,
                       const Settings                        &prm) const
  {
    const auto motion_words = words_of(*prm["Spheres/Motion"].pattern);

    std::map<std::string, std::vector<std::string>> lists;
    for (std::size_t i = 0; i < spheres.size(); ++i)
      {
        lists["Centers"].push_back(spell(spheres[i].center));
        lists["Radii"].push_back(spell(spheres[i].radius));
        lists["Semi-axes"].push_back(spell(pick(semi_axes, i)));
        lists["Orientations"].push_back(spell(spheres[i].initial_orientation));
        lists["Densities"].push_back(spell(pick(densities, i)));
        lists["Motion"].push_back(motion_words[int(spheres[i].motion)]);
        lists["Initial velocities"].push_back(spell(pick(velocities, i)));
        lists["Initial angular velocities"].push_back(spell(pick(spins, i)));
      }

    std::map<std::string, std::string> values = prm.values();
    for (const Settings::Key &key : prm.keys)
      if (const auto *list = as<LongList>(*key.pattern);
          list && key.section == "Spheres")
        values[key.path()] =
          spheres.empty() ?
            key.default_value :
            spell_list(lists.at(key.name), list->get_separator());
    const bool has_ellipsoids =
      std::any_of(spheres.begin(), spheres.end(), [](auto &sphere) {
        return sphere.semi_axes;
      });
    values[has_ellipsoids ? "Spheres/Radii" : "Spheres/Semi-axes"] = "";
    return values;
  }
} // namespace OldroydSpheres::internal
