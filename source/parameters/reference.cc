#include <oldroyd_spheres/parameters/declarations.h>
#include <oldroyd_spheres/parameters/reference.h>
#include <oldroyd_spheres/parameters/text.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string/replace.hpp>

#include <sstream>

namespace OldroydSpheres
{
  namespace
  {
    using dealii::ParameterHandler;
    using internal::Declaration;

    /** Print @p keys with their default values as a .prm file. */
    std::string
    print(const std::vector<Declaration>     &keys,
          const ParameterHandler::OutputStyle style)
    {
      ParameterHandler handler;
      for (const Declaration &key : keys)
        {
          std::string comment =
            boost::replace_all_copy(key.description, "`", "");
          if (!key.unit.empty())
            comment += " Unit: " + key.unit + ".";
          if (!key.allowed_values().empty())
            comment += " Values: " + key.allowed_values() + ".";

          handler.enter_subsection(key.section);
          handler.declare_entry(
            key.key, key.default_value, dealii::Patterns::Anything(), comment);
          handler.leave_subsection();
        }

      std::ostringstream text;
      handler.print_parameters(text,
                               style | ParameterHandler::KeepDeclarationOrder);
      return text.str();
    }

    /** Put each item of a long list on a line of its own. */
    std::string
    wrap(const std::string &list)
    {
      if (list.size() <= 48)
        return list;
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
    return print(internal::declare_keys(added_models), ParameterHandler::PRM);
  }

  std::string
  parameter_reference(const std::vector<ModelDeclaration> &added_models)
  {
    std::ostringstream page;
    page << "# Parameters\n\n"
            "<!-- Written by `oldroyd_spheres --parameter-reference` from "
            "source/parameters/declarations.cc. -->\n\n"
            "Every key has a default. Any consistent units work, and seconds "
            "are wall time.\n"
            "[input.md](input.md) describes the syntax, lists of spheres and "
            "the limits.\n";

    std::string section;
    for (const Declaration &key : internal::declare_keys(added_models))
      {
        if (key.section != section)
          page << "\n## " << key.section << "\n\n"
               << "| Key | Default | Unit | Values | Meaning |\n"
               << "|---|---|---|---|---|\n";
        section = key.section;

        const std::vector<std::string> cells = {
          '`' + key.key + '`',
          key.default_value.empty() ? "empty" : '`' + key.default_value + '`',
          boost::replace_all_copy(key.unit, "*", "\u00d7"),
          key.allowed_values(),
          boost::replace_all_copy(
            key.description, "doc/method.md", "[method.md](method.md)")};
        page << "| " << internal::join(cells, " | ") << " |\n";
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

    std::vector<Declaration> keys = declare_keys(added_models);
    for (Declaration &key : keys)
      {
        const std::string &value = settings.at(key.path());
        key.default_value = key.section == "Spheres" ? wrap(value) : value;
      }
    return "# Every setting of one run. Running this file repeats it.\n" +
           print(keys, ParameterHandler::ShortPRM);
  }
} // namespace OldroydSpheres
