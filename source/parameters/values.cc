#include <oldroyd_spheres/parameters/expression.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/parameters/values.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

    /** Call @p parse with the key's plain text, and report what it throws. */
    template <typename Value, typename Parser>
    Value
    read(Settings          &settings,
         const std::string &path,
         const Value       &on_failure,
         const Parser      &parse)
    {
      const Settings::Entry &entry = settings[path];

      std::string text = to_plain(entry.text);
      text.erase(text.find_last_not_of(",; \t") + 1);
      try
        {
          return parse(trim(unquote(text)), entry.declaration);
        }
      catch (const BadText &problem)
        {
          settings.refuse(path, problem.what());
          return on_failure;
        }
    }

    std::string
    to_word(const std::string_view text, const Declaration &key)
    {
      const std::string &best = key.words[nearest(text, key.words)];
      if (fold(best) != fold(text))
        throw BadText(cite(text) + " is not known. Did you mean " + cite(best) +
                      "? The choices are: " + key.allowed_values() + ".");
      return best;
    }

    /** Whether @p text is the key's `auto` or `none`. A near miss throws. */
    bool
    is_word(const std::string_view text, const Declaration &key)
    {
      const bool has_digit =
        text.find_first_of("0123456789") != std::string_view::npos;
      return !key.words.empty() && !has_digit && !to_word(text, key).empty();
    }

    double
    to_number_in_range(const std::string_view text, const Declaration &key)
    {
      const double value = to_number(text);
      if (key.range && !key.range->contains(value))
        throw BadText(cite(text) + " is out of range. It must be " +
                      key.range->describe() + ".");
      return value;
    }

    std::optional<double>
    to_optional_number(const std::string_view text, const Declaration &key)
    {
      if (is_word(text, key))
        return {};
      return to_number_in_range(text, key);
    }

    std::vector<std::string>
    to_items(const std::string_view text)
    {
      std::vector<std::string> items;
      for (const auto &group : split_list(text))
        items.insert(items.end(), group.begin(), group.end());
      if (items.empty())
        throw BadText("the value is missing. Give one, or remove the line.");
      return items;
    }

    Vector3
    to_vector(const std::vector<std::string> &items, const Declaration &key)
    {
      if (items.size() != 3)
        throw BadText(cite(join(items, ", ")) + " should be 3 numbers but is " +
                      std::to_string(items.size()) +
                      ". Write x, y, z with decimal points, not decimal "
                      "commas, and a semicolon between triples.");
      Vector3 vector;
      for (unsigned int d = 0; d < 3; ++d)
        vector[d] = to_number_in_range(items[d], key);
      return vector;
    }
  } // namespace

  std::optional<double>
  read_optional_number(Settings &settings, const std::string &path)
  {
    const auto value =
      read<std::optional<double>>(settings, path, unknown, to_optional_number);
    settings.canonical[path] =
      value ? spell(*value) : settings[path].declaration.words.front();
    return value;
  }

  double
  read_number(Settings &settings, const std::string &path)
  {
    return read_optional_number(settings, path).value_or(unknown);
  }

  std::string
  read_word(Settings &settings, const std::string &path)
  {
    return settings.canonical[path] =
             read<std::string>(settings, path, "", to_word);
  }

  std::string
  read_path(Settings &settings, const std::string &path)
  {
    std::string text(unquote(settings[path].text));
    if (text == "~" || text.compare(0, 2, "~/") == 0)
      {
        settings.refuse(path,
                        "only a shell expands \"~\". Write the full path.");
        text.clear();
      }
    return settings.canonical[path] = text;
  }

  Vector3
  read_vector(Settings &settings, const std::string &path)
  {
    const auto parse = [](const std::string_view text, const Declaration &key) {
      return to_vector(to_items(text), key);
    };
    const Vector3 vector =
      read(settings, path, Vector3({unknown, unknown, unknown}), parse);
    settings.canonical[path] = spell(vector);
    return vector;
  }

  std::function<double(double)>
  read_expression(Settings &settings, const std::string &path)
  {
    const auto parse = [](const std::string_view text, const Declaration &) {
      return parse_expression(text);
    };
    const Expression expression = read(
      settings, path, Expression{"", [](double) { return unknown; }}, parse);
    settings.canonical[path] = expression.text;
    return expression.function;
  }

  std::vector<std::optional<double>>
  read_numbers(Settings &settings, const std::string &path)
  {
    using List       = std::vector<std::optional<double>>;
    const auto parse = [](const std::string_view text, const Declaration &key) {
      List list;
      for (const std::string &item : to_items(text))
        list.push_back(to_optional_number(item, key));
      return list;
    };
    return read(settings, path, List(), parse);
  }

  std::vector<std::optional<Vector3>>
  read_vectors(Settings &settings, const std::string &path)
  {
    using List       = std::vector<std::optional<Vector3>>;
    const auto parse = [](const std::string_view text, const Declaration &key) {
      List list;
      for (const auto &group : split_list(text))
        if (group.size() == 1 && is_word(group[0], key))
          list.emplace_back();
        else
          list.emplace_back(to_vector(group, key));
      if (list.empty() && !key.default_value.empty())
        throw BadText("the value is missing. Give one, or remove the line.");
      return list;
    };
    return read(settings, path, List(), parse);
  }

  std::vector<std::string>
  read_words(Settings &settings, const std::string &path)
  {
    using List       = std::vector<std::string>;
    const auto parse = [](const std::string_view text, const Declaration &key) {
      List list;
      for (const std::string_view item : split(text, ",;"))
        list.push_back(to_word(item, key));
      return list;
    };
    return read(settings, path, List(), parse);
  }

  std::string
  spell(const Vector3 &vector)
  {
    return spell(vector[0]) + ", " + spell(vector[1]) + ", " + spell(vector[2]);
  }
} // namespace OldroydSpheres::internal
