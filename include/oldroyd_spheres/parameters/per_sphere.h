#pragma once

#include <oldroyd_spheres/parameters/settings.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** How many spheres come from where. */
  struct SphereCounts
  {
    std::size_t centers    = 0;
    std::size_t table      = 0;
    bool        has_random = false;
  };

  /**
   * A property of each sphere, such as its radius.
   *
   * The key's list has one value for all spheres, or one for each listed
   * sphere, followed by values that the random spheres take in turn. A column
   * of the table wins over the list, which then skips the table's spheres.
   */
  template <typename Value>
  class PerSphere
  {
  public:
    /** Reports a @p list of the wrong length. An empty one was reported. */
    PerSphere(const Settings           &settings,
              const std::string        &path,
              const SphereCounts       &counts,
              const std::vector<Value> &list,
              const std::vector<Value> &column = {})
    {
      const std::size_t n_listed = counts.centers + counts.table;
      const std::size_t n_needed = n_listed - column.size();
      const bool        fits     = list.size() == 1 ||
                        (counts.has_random ?
                           list.size() > n_needed :
                           list.size() == n_needed || list.size() == n_listed);
      if (list.empty())
        return;
      if (!fits)
        {
          settings.refuse(
            path,
            "there are " + std::to_string(list.size()) + " values for " +
              std::to_string(n_needed) +
              " listed sphere(s). Give one for all, or one for each" +
              (counts.has_random ?
                 " and at least one more for the random spheres." :
                 "."));
          return;
        }

      const Settings::Entry &entry = settings[path];
      const bool             is_overruled =
        !column.empty() && !counts.has_random && list.size() > n_needed;
      if (is_overruled && entry.text != entry.declaration.default_value)
        settings.warn(path, "the column in Spheres/File wins over this.");

      listed = list;
      if (list.size() == 1)
        listed.resize(n_needed + 1, list[0]);
      if (counts.has_random)
        in_turn.assign(listed.begin() + n_needed, listed.end());
      if (!column.empty())
        {
          listed.resize(counts.centers);
          listed.insert(listed.end(), column.begin(), column.end());
        }
      listed.resize(n_listed);
      is_valid = true;
    }

    const Value &
    operator[](const std::size_t sphere) const
    {
      return sphere < listed.size() ?
               listed[sphere] :
               in_turn[(sphere - listed.size()) % in_turn.size()];
    }

    bool is_valid = false;

    /** The values of the spheres under Centers and in the table. */
    std::vector<Value> listed;

    /** The values that the random spheres cycle through. */
    std::vector<Value> in_turn;
  };
} // namespace OldroydSpheres::internal
