#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/syntax.h>

// Silences a note that Boost 1.74 prints about its own header.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <charconv>
#include <cstdlib>
#include <sstream>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Tree = boost::property_tree::ptree;

    /**
     * Boost's parser forgets lines, so turn each "name": into "name@12":. It
     * also recurses, so refuse a depth that would overflow the stack.
     */
    std::string
    with_line_numbers(const std::string &text)
    {
      std::string result;
      std::size_t line = 1, depth = 0, end_of_string = 0;
      bool        in_string = false, is_escaped = false;
      for (const char c : text)
        {
          if (c == '"' && !is_escaped)
            {
              in_string     = !in_string;
              end_of_string = result.size();
            }
          else if (!in_string && c == ':' && end_of_string > 0)
            result.insert(std::exchange(end_of_string, 0),
                          '@' + std::to_string(line));
          else if (!in_string && (c == '}' || c == ']') && depth > 0)
            --depth;
          else if (!in_string && (c == '{' || c == '[') &&
                   ++depth > limits::nesting)
            throw boost::property_tree::json_parser_error(
              "it nests beyond the limit of " +
                std::to_string(limits::nesting) + " levels",
              "",
              line);

          is_escaped = in_string && c == '\\' && !is_escaped;
          line += c == '\n' ? 1 : 0;
          result += c;
        }
      return result;
    }

    /** Less its line. ParameterHandler writes "End time" as "End_20time". */
    std::string
    name_of(const std::string &tagged)
    {
      std::string name = tagged.substr(0, tagged.rfind('@'));
      for (std::size_t i = 0; i + 2 < name.size(); ++i)
        {
          int         code = 0;
          const char *hex  = &name[i + 1];
          if (name[i] == '_' && is_digit(*hex) &&
              std::from_chars(hex, hex + 2, code, 16).ptr == hex + 2)
            name.replace(i, 3, 1, static_cast<char>(code));
        }
      return name;
    }

    /** A value as a .prm file would have it. */
    std::string
    flatten(const Tree &tree)
    {
      for (const auto &[name, child] : tree)
        if (name_of(name) == "value")
          return flatten(child);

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
      return tree.data() + join(items, is_nested ? "; " : ", ");
    }
  } // namespace

  void
  read_json(const TextFile &file, Settings &prm)
  {
    Tree tree;
    try
      {
        std::istringstream stream(with_line_numbers(file.text));
        boost::property_tree::read_json(stream, tree);
      }
    catch (const boost::property_tree::json_parser_error &error)
      {
        prm.problems.add(Origin{file.path, error.line()}.where(),
                         "this is not valid JSON (" + error.message() +
                           "). Check the commas, quotes and brackets.");
      }

    const auto origin_of = [&](const std::string &tagged) {
      return Origin{file.path,
                    std::strtoul(&tagged[tagged.rfind('@') + 1], nullptr, 10)};
    };
    const auto assign = [&](const std::string      &prefix,
                            const Tree::value_type &entry) {
      const std::string path   = prefix + name_of(entry.first);
      const Origin      origin = origin_of(entry.first);
      try
        {
          prm.assign(path, flatten(entry.second), origin);
        }
      catch (const BadText &problem)
        {
          prm.problems.add(origin.where() + ": " + path, problem.what());
        }
    };

    for (const Tree::value_type &entry : tree)
      if (const auto &[name, child] = entry;
          !child.data().empty() || name.find('/') != std::string::npos)
        assign("", entry);
      else if (const auto section =
                 prm.find_section(name_of(name), origin_of(name)))
        for (const Tree::value_type &key : child)
          assign(*section + '/', key);
  }
} // namespace OldroydSpheres::internal
