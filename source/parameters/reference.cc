#include <oldroyd_spheres/parameters/declarations.h>
#include <oldroyd_spheres/parameters/reference.h>

#include <boost/algorithm/string/replace.hpp>

#include <sstream>

namespace OldroydSpheres
{
  using namespace internal;

  namespace
  {
    std::string
    print(const Settings &prm, const Settings::OutputStyle style)
    {
      std::ostringstream text;
      prm.print_parameters(text, style | Settings::KeepDeclarationOrder);
      return text.str();
    }

    /** Put each item of a long list on a line of its own. */
    std::string
    wrap(const std::string &list)
    {
      const std::string separator =
        list.find(';') == std::string::npos ? "," : ";";
      const std::string line_break = "\\\n    ";
      return line_break + boost::replace_all_copy(list,
                                                  separator + ' ',
                                                  separator + ' ' + line_break);
    }
  } // namespace

  std::string
  default_parameter_file(const std::vector<ModelDeclaration> &added_models)
  {
    Values   values;
    Settings prm;
    declare_parameters(prm, values, added_models);
    return print(prm, Settings::PRM);
  }

  std::string
  parameter_reference(const std::vector<ModelDeclaration> &added_models)
  {
    Values   values;
    Settings prm;
    declare_parameters(prm, values, added_models);

    std::ostringstream page;
    page << "# Parameters\n\n"
            "<!-- Written by `oldroyd_spheres --parameter-reference` from "
            "source/parameters/declarations.cc. -->\n\n"
            "Every key has a default. Any consistent units work, and seconds "
            "are wall time.\n"
            "[input.md](input.md) describes the syntax, lists of spheres and "
            "the limits.\n";

    std::string section;
    for (const Settings::Key &key : prm.keys)
      {
        if (key.section != section)
          page << "\n## " << key.section << "\n\n"
               << "| Key | Default | Unit | Values | Meaning |\n"
               << "|---|---|---|---|---|\n";
        section = key.section;

        const std::vector<std::string> cells = {
          '`' + key.name + '`',
          key.default_value.empty() ? "empty" : '`' + key.default_value + '`',
          boost::replace_all_copy(key.unit, "*", "\u00d7"),
          allowed_values(*key.pattern),
          boost::replace_all_copy(
            key.description, "doc/method.md", "[method.md](method.md)")};
        page << "| " << join(cells, " | ") << " |\n";
      }
    return page.str();
  }

  std::string
  internal::resolved_parameter_file(
    std::map<std::string, std::string>   settings,
    const std::vector<ModelDeclaration> &added_models)
  {
    // Centers holds all spheres by now.
    settings["Spheres/File"]                   = "";
    settings["Spheres/Random volume fraction"] = "0";
    settings["Output/Directory"]               = "auto";

    Values   values;
    Settings prm;
    declare_parameters(prm, values, added_models);
    for (const Settings::Key &key : prm.keys)
      {
        prm.enter_subsection(key.section);
        prm.set(key.name, settings.at(key.path()));
        prm.leave_subsection();
      }

    std::string text = print(prm, Settings::ShortPRM);
    for (const auto &[path, value] : settings)
      if (value.size() > 48 && as<LongList>(*prm[path].pattern))
        text.replace(
          text.find("= " + value + '\n') + 2, value.size(), wrap(value));
    if (settings.at("Time/End strain") != "none")
      {
        const std::size_t line = text.find("  set End time");
        text.erase(line, text.find('\n', line) + 1 - line);
      }
    return "# Every setting of one run. Running this file repeats it.\n" + text;
  }
} // namespace OldroydSpheres
