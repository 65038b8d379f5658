#include <oldroyd_spheres/parameters/settings.h>
#include <oldroyd_spheres/parameters/suggestions.h>

#include <boost/algorithm/string/erase.hpp>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** What to say of a @p path that is no key. */
    std::string
    advice_on_key(const std::string                &path,
                  const std::vector<Settings::Key> &keys)
    {
      const std::size_t slash = path.rfind('/');
      const std::string name  = path.substr(slash + 1);

      // A key is often put in the wrong section, but the given one comes first.
      std::vector<std::string> own, all;
      for (const Settings::Key &key : keys)
        {
          all.push_back(key.name);
          if (fold(key.section) == fold(path.substr(0, slash)))
            own.push_back(key.name);
        }
      for (const auto *names : {&own, &all})
        if (const auto meant = suggestion_for(name, *names))
          return did_you_mean(
            keys[std::find(all.begin(), all.end(), *meant) - all.begin()]
              .path());

      if (suggestion_for(name, {"Diameter", "Diameters"}))
        return " Give half of each diameter in Spheres/Radii.";
      return own.empty() ?
               " oldroyd_spheres --print-parameters lists all keys." :
               " The keys there are: " + join(own, ", ") + ".";
    }
  } // namespace

  std::string
  Origin::where() const
  {
    if (file.empty())
      return "--set";
    return line == 0 ? file : file + ':' + std::to_string(line);
  }

  Settings::Settings(std::string file)
    : file(std::move(file))
  {
  }

  Settings::~Settings()
  {
    if (user_locale != std::locale())
      std::locale::global(user_locale);
  }

  void
  Settings::enter_subsection(const std::string &name)
  {
    ParameterHandler::enter_subsection(name);
    section = name;
  }

  void
  Settings::declare(const Key &key)
  {
    if (const std::size_t known = find(key.path()); known < keys.size())
      throw std::invalid_argument("The key \"" + key.name + "\" clashes with " +
                                  keys[known].path() + ". Rename it.");

    std::string comment = boost::erase_all_copy(key.description, "`");
    if (!key.unit.empty())
      comment += " Unit: " + key.unit + ".";
    if (const std::string values = allowed_values(*key.pattern);
        !values.empty())
      comment += " Values: " + values + ".";

    declare_entry(key.name, key.default_value, *key.pattern, comment);
    keys.emplace_back(key).origin.file = file;
  }

  std::size_t
  Settings::find(const std::string &path) const
  {
    const std::string folded = fold(path);
    std::size_t       index  = 0;
    while (index < keys.size() && fold(keys[index].path()) != folded)
      ++index;
    return index;
  }

  std::optional<std::string>
  Settings::find_section(const std::string &name, const Origin &origin)
  {
    std::vector<std::string> sections;
    for (const Key &key : keys)
      if (sections.empty() || sections.back() != key.section)
        sections.push_back(key.section);

    for (const std::string &known : sections)
      if (fold(known) == fold(name))
        return known;
    problems.add(origin.where(),
                 "there is no subsection " + cite(name) + "." +
                   did_you_mean(suggestion_for(name, sections)) +
                   " The subsections are: " + join(sections, ", ") + ".");
    return {};
  }

  void
  Settings::assign(const std::string &path,
                   const std::string &text,
                   const Origin      &origin)
  {
    const std::size_t index = find(path);
    if (index == keys.size())
      return problems.add(origin.where(),
                          "there is no key " + cite(path) + "." +
                            advice_on_key(path, keys));

    // To override another file's value is what include and --set are for.
    Key &key = keys[index];
    if (key.given && key.origin.file == origin.file)
      problems.warn(origin.where() + ": " + key.path(),
                    "this key is set twice. " + cite(text) + " replaces " +
                      cite(*key.given) + " from " + key.origin.where() + ".");
    key.given  = text;
    key.origin = origin;
  }

  void
  Settings::apply()
  {
    if (std::none_of(
          keys.begin(), keys.end(), [](const Key &key) { return key.given; }))
      problems.warn(file, "no key is set, so this runs the defaults.");

    for (const Key &key : keys)
      if (key.given)
        {
          enter_subsection(key.section);
          std::string text;
          try
            {
              text = tidy(*key.given, *key.pattern);
              if (takes_formulas(*key.pattern))
                for (const std::string &doubt : review_formula(text))
                  warn(key.path(), doubt);
              set(key.name, text);
            }
          catch (const BadText &problem)
            {
              refuse(key.path(), problem.what());
            }
          catch (const ExcValueDoesNotMatchPattern &)
            {
              refuse(key.path(), explain_mismatch(text, *key.pattern));
            }
          leave_subsection();
        }
  }

  std::map<std::string, std::string>
  Settings::values() const
  {
    std::map<std::string, std::string> result;
    for (const Key &key : keys)
      result[key.path()] = get({key.section}, key.name);
    return result;
  }

  const Settings::Key &
  Settings::operator[](const std::string &path) const
  {
    return keys.at(find(path));
  }

  bool
  Settings::is_default(const std::string &path) const
  {
    const Key &key = (*this)[path];
    return get({key.section}, key.name) == key.default_value;
  }

  bool
  Settings::are_valid(const std::vector<std::string> &paths) const
  {
    return std::none_of(paths.begin(), paths.end(), [&](const auto &path) {
      return (*this)[path].is_refused;
    });
  }

  std::string
  Settings::where(const std::string &path) const
  {
    return (*this)[path].origin.where() + ": " + path;
  }

  void
  Settings::refuse(const std::string &path, const std::string &message)
  {
    problems.add(where(path), message);
    keys.at(find(path)).is_refused = true;
  }

  void
  Settings::warn(const std::string &path, const std::string &message)
  {
    problems.warn(where(path), message);
  }
} // namespace OldroydSpheres::internal
