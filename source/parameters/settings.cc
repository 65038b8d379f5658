#include <oldroyd_spheres/parameters/settings.h>
#include <oldroyd_spheres/parameters/text.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Look in all sections, since a key is often put in the wrong one. */
    const Declaration &
    nearest_key(const std::string              &path,
                const std::vector<Declaration> &declarations)
    {
      const std::size_t slash   = path.rfind('/');
      const std::string section = fold(path.substr(0, slash));

      // The given section comes first, so that it wins a tie.
      std::vector<const Declaration *> order;
      std::vector<std::string>         keys;
      for (const bool same_section : {true, false})
        for (const Declaration &d : declarations)
          if ((fold(d.section) == section) == same_section)
            {
              order.push_back(&d);
              keys.push_back(d.key);
            }
      return *order[nearest(path.substr(slash + 1), keys)];
    }
  } // namespace

  std::string
  Origin::where() const
  {
    if (file.empty())
      return "--set";
    return line == 0 ? file : file + ':' + std::to_string(line);
  }

  Settings::Settings(const std::vector<Declaration> &declarations,
                     const std::string              &file,
                     Problems                       &problems)
    : declarations(declarations)
    , file(file)
    , problems(problems)
  {
    for (const Declaration &d : declarations)
      entries[fold(d.path())] = {d, d.default_value, {file, 0}};
  }

  std::optional<std::string>
  Settings::find_section(const std::string &name, const Origin &origin) const
  {
    std::vector<std::string> sections;
    for (const Declaration &d : declarations)
      if (sections.empty() || sections.back() != d.section)
        sections.push_back(d.section);

    const std::string &best = sections[nearest(name, sections)];
    if (fold(best) == fold(name))
      return best;
    problems.add(origin.where(),
                 "there is no subsection " + cite(name) + ". Did you mean " +
                   cite(best) + "?");
    return {};
  }

  void
  Settings::assign(const std::string &path,
                   const std::string &text,
                   const Origin      &origin)
  {
    const auto found = entries.find(fold(path));
    if (found == entries.end())
      {
        const Declaration &best = nearest_key(path, declarations);
        problems.add(origin.where(),
                     "there is no key " + cite(path) + ". Did you mean " +
                       cite(best.path()) + "?");
        return;
      }

    // To override another file's value is what include and --set are for.
    Entry &entry = found->second;
    if (entry.is_set && entry.origin.file == origin.file)
      problems.warn(origin.where() + ": " + entry.declaration.path(),
                    "this key is set twice. " + cite(text) + " replaces " +
                      cite(entry.text) + " from " + entry.origin.where() + ".");
    entry.text   = text;
    entry.origin = origin;
    entry.is_set = true;
  }

  const Settings::Entry &
  Settings::operator[](const std::string &path) const
  {
    return entries.at(fold(path));
  }

  std::string
  Settings::where(const std::string &path) const
  {
    return (*this)[path].origin.where() + ": " + path;
  }
} // namespace OldroydSpheres::internal
