#pragma once

#include <oldroyd_spheres/parameters/convert.h>
#include <oldroyd_spheres/parameters/problems.h>

#include <deal.II/base/parameter_handler.h>

#include <locale>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** Where a value was given. */
  struct Origin
  {
    std::string file;     ///< Empty for the command line.
    std::size_t line = 0; ///< 0 there, and for a default.

    /** Like "run.prm:12". */
    std::string
    where() const;
  };

  /**
   * A ParameterHandler that takes any spelling, and remembers where each value
   * was given, for the messages. A path is "Section/Key".
   */
  class Settings : public dealii::ParameterHandler
  {
  public:
    struct Key
    {
      std::string section, name, default_value, description, unit;
      std::shared_ptr<const Patterns::PatternBase> pattern;

      /** As last written in the input, and where. */
      std::optional<std::string> given      = {};
      Origin                     origin     = {};
      bool                       is_refused = false;

      std::string
      path() const
      {
        return section + '/' + name;
      }
    };

    /** @p file is the main parameter file. */
    explicit Settings(std::string file = "");
    ~Settings() override;

    void
    enter_subsection(const std::string &name);

    /**
     * Declare a key, whose value is copied to @p variable whenever it is set.
     * Unlike the base class, this takes the default as a text, and a unit.
     */
    template <typename T>
    void
    add_parameter(const std::string           &name,
                  T                           &variable,
                  const std::string           &default_value,
                  const Patterns::PatternBase &pattern,
                  const std::string           &description,
                  const std::string           &unit = "")
    {
      declare(
        {section, name, default_value, description, unit, pattern.clone()});
      add_action(
        name, [&variable, kept = keys.back().pattern](const std::string &text) {
          convert(text, *kept, variable);
        });
    }

    /** The declared spelling of a section. Reports an unknown one. */
    std::optional<std::string>
    find_section(const std::string &name, const Origin &origin);

    /** Note a text for a key, however spelled. Reports an unknown key. */
    void
    assign(const std::string &path,
           const std::string &text,
           const Origin      &origin);

    /** Tidy and set each key's last text. A refused key keeps its default. */
    void
    apply();

    /** The value of each key, by path. */
    std::map<std::string, std::string>
    values() const;

    const Key &
    operator[](const std::string &path) const;

    bool
    is_default(const std::string &path) const;

    /** Whether none of these keys was refused, so that others may rely on it.
     */
    bool
    are_valid(const std::vector<std::string> &paths) const;

    /** Like "run.prm:12: Spheres/Centers". */
    std::string
    where(const std::string &path) const;

    void
    refuse(const std::string &path, const std::string &message);

    void
    warn(const std::string &path, const std::string &message);

    const std::string file;
    std::vector<Key>  keys;
    Problems          problems;

  private:
    void
    declare(const Key &key);

    /** The index of a key, however it is spelled, or the number of keys. */
    std::size_t
    find(const std::string &path) const;

    std::string section;

    /** deal.II reads numbers in the global locale, so that is set aside. */
    const std::locale user_locale = std::locale::global(std::locale::classic());
  };
} // namespace OldroydSpheres::internal
