#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/syntax.h>
#include <oldroyd_spheres/parameters/text.h>

// Silences a note that Boost 1.74 prints about its own header.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <charconv>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Tree = boost::property_tree::ptree;

    /** What Boost's parser does not tell. */
    struct Outline
    {
      /** The line of each name, in the order of the text. */
      std::vector<std::size_t> name_lines;
      std::size_t              depth = 0;
    };

    Outline
    outline_of(const std::string &text)
    {
      Outline     outline;
      std::size_t line      = 1;
      std::size_t depth     = 0;
      bool        in_string = false;
      for (std::size_t i = 0; i < text.size(); ++i)
        if (const char c = text[i]; c == '\n')
          ++line;
        else if (c == '"')
          in_string = !in_string;
        else if (in_string)
          i += c == '\\' ? 1 : 0;
        else if (c == ':')
          outline.name_lines.push_back(line);
        else if (c == '{' || c == '[')
          outline.depth = std::max(outline.depth, ++depth);
        else if ((c == '}' || c == ']') && depth > 0)
          --depth;
      return outline;
    }

    std::size_t
    count_names(const Tree &tree)
    {
      std::size_t count = 0;
      for (const auto &[name, child] : tree)
        count += (name.empty() ? 0 : 1) + count_names(child);
      return count;
    }

    /** ParameterHandler writes "End time" as "End_20time". */
    std::string
    demangle(const std::string &name)
    {
      std::string result;
      for (std::size_t i = 0; i < name.size(); ++i)
        {
          int         code = 0;
          const char *hex  = name.data() + i + 1;
          if (name[i] == '_' && i + 2 < name.size() && is_digit(*hex) &&
              std::from_chars(hex, hex + 2, code, 16).ptr == hex + 2)
            {
              result += static_cast<char>(code);
              i += 2;
            }
          else
            result += name[i];
        }
      return result;
    }

    /** A value as a .prm file would have it. */
    std::string
    flatten(const Tree &tree)
    {
      if (tree.empty())
        return tree.data();
      if (const auto value = tree.find("value"); value != tree.not_found())
        return flatten(value->second);

      std::vector<std::string> items;
      bool                     is_nested = false;
      for (const auto &[name, child] : tree)
        {
          if (!name.empty())
            throw BadText(
              "an object is not a value. Give a number, a string or an array.");
          items.push_back(flatten(child));
          is_nested |= !child.empty() ||
                       items.back().find_first_of(", ") != std::string::npos;
        }
      return join(items, is_nested ? "; " : ", ");
    }

    Tree
    to_tree(const TextFile &file, const Outline &outline, Problems &problems)
    {
      Tree tree;
      try
        {
          // The parser recurses, so deep nesting would overflow the stack.
          std::istringstream stream(file.text);
          if (outline.depth <= limits::nesting)
            boost::property_tree::read_json(stream, tree);
          else
            problems.add(file.path,
                         "the JSON nests beyond the limit of " +
                           std::to_string(limits::nesting) +
                           " levels. Write {\"Section\": {\"Key\": value}}.");
        }
      catch (const boost::property_tree::json_parser_error &error)
        {
          problems.add(Origin{file.path, error.line()}.where(),
                       "this is not valid JSON (" + error.message() +
                         "). Check the commas, quotes and brackets.");
        }
      return tree;
    }
  } // namespace

  void
  parse_json(const TextFile &file, Settings &settings)
  {
    const Outline outline = outline_of(file.text);

    const auto origin_of = [&](const std::size_t name) {
      const auto &lines = outline.name_lines;
      return Origin{file.path, name < lines.size() ? lines[name] : 0};
    };
    const auto assign =
      [&](const std::string &path, const Tree &value, const Origin &origin) {
        try
          {
            settings.assign(path, flatten(value), origin);
          }
        catch (const BadText &problem)
          {
            settings.problems.add(origin.where() + ": " + path, problem.what());
          }
      };

    std::size_t n_names = 0;
    for (const auto &[name, child] : to_tree(file, outline, settings.problems))
      {
        const Origin origin = origin_of(n_names++);
        std::size_t  next   = n_names;
        n_names += count_names(child);

        if (!child.data().empty() || name.find('/') != std::string::npos)
          assign(demangle(name), child, origin);
        else if (const auto section =
                   settings.find_section(demangle(name), origin))
          for (const auto &[key, value] : child)
            {
              assign(*section + '/' + demangle(key), value, origin_of(next));
              next += 1 + count_names(value);
            }
      }
  }
} // namespace OldroydSpheres::internal
