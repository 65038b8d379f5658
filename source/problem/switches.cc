#include <oldroyd_spheres/parameters/expression.h>
#include <oldroyd_spheres/problem/switches.h>

#include <algorithm>
#include <cctype>
#include <set>
#include <stdexcept>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr auto none = std::string_view::npos;

    /** The first of these characters that no parenthesis encloses. */
    std::size_t
    find_outside(const std::string_view text, const std::string_view characters)
    {
      int depth = 0;
      for (std::size_t i = 0; i < text.size(); ++i)
        {
          if (depth == 0 && characters.find(text[i]) != none)
            return i;
          depth += int(text[i] == '(') - int(text[i] == ')');
        }
      return none;
    }

    /** The parts of a formula that the parser has accepted, as formulas. */
    struct Parts
    {
      void
      add_list(std::string_view text)
      {
        for (std::size_t end = 0; end != none; text.remove_prefix(end + 1))
          {
            end = find_outside(text, ",?:&|");
            add_item(text.substr(0, end));
          }
      }

      void
      add_item(const std::string_view text)
      {
        if (const std::size_t sign = find_outside(text, "<>=!"); sign != none)
          {
            const std::size_t right = text.find_first_not_of("<>=!", sign);
            stepped.emplace(text);
            smooth.insert(std::string(text.substr(0, sign)) + " - (" +
                          std::string(text.substr(right)) + ')');
          }
        else
          smooth.emplace(text);

        for (std::size_t open = text.find('('); open != none;)
          {
            const std::size_t length = find_outside(text.substr(open + 1), ")");
            add_call(text.substr(0, open), text.substr(open + 1, length));
            open = text.find('(', open + 1 + length);
          }
      }

      /** A function's name, if there is one, ends the text @p before. */
      void
      add_call(const std::string_view before, const std::string_view arguments)
      {
        const std::size_t end   = before.find_last_not_of(' ') + 1;
        std::size_t       begin = end;
        while (begin > 0 && std::isalnum(before[begin - 1]) != 0)
          --begin;

        const std::string name(before.substr(begin, end - begin));
        const std::string call = name + '(' + std::string(arguments) + ')';
        if (name == "floor" || name == "ceil" || name == "int" ||
            name == "rint")
          stepped.insert(call);
        else if (!name.empty() && name != "if")
          smooth.insert(call);
        add_list(arguments);
      }

      std::set<std::string> stepped, smooth;
    };

    /** Empty if the part is constant, or cannot stand alone. */
    TimeFunction
    function_of(const std::string &part)
    {
      if (part.find('t') == none)
        return {};
      try
        {
          // Unlike the whole, a part need not be finite at 0, so keep off it.
          return [f = to_function("if(t > 0, " + part + ", 0)")](
                   const double t) { return f(std::max(t, 1e-100)); };
        }
      catch (const std::runtime_error &)
        {
          return {};
        }
    }
  } // namespace


  std::vector<TimeFunction>
  find_switches(const std::string_view formula)
  {
    Parts parts;
    parts.add_list(formula);

    std::vector<TimeFunction> switches;
    for (const std::string &part : parts.stepped)
      if (const TimeFunction f = function_of(part))
        switches.push_back(f);
    for (const std::string &part : parts.smooth)
      if (const TimeFunction f = function_of(part))
        {
          switches.emplace_back([f](const double t) { return f(t) > 0; });
          switches.emplace_back(
            [f](const double t) { return f(t * (1 + 1e-8)) > f(t); });
        }
    return switches;
  }
} // namespace OldroydSpheres::internal
