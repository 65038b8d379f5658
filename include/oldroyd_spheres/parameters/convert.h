#pragma once

// From a text that matches its pattern to a C++ value. This does the job of
// deal.II's Patterns::Tools::Convert, which lacks most of these types.

#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/parameters/expression.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/patterns.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/text.h>

#include <algorithm>
#include <optional>
#include <type_traits>

namespace OldroydSpheres::internal
{
  /** An enum or a bool counts the words of its Selection from 0. */
  template <typename T>
  void
  convert(const std::string           &text,
          const Patterns::PatternBase &pattern,
          T                           &value)
  {
    if constexpr (std::is_enum_v<T> || std::is_same_v<T, bool>)
      {
        const std::vector<std::string> words = words_of(pattern);
        value = T(std::find(words.begin(), words.end(), text) - words.begin());
      }
    else if constexpr (std::is_arithmetic_v<T>)
      {
        value = T(to_number(text));
        if (value != to_number(text))
          throw BadText(cite(text) + " is not a whole number. Round it.");
      }
    else if constexpr (std::is_same_v<T, Vector3> ||
                       std::is_same_v<T, std::array<double, 4>>)
      {
        unsigned int d = 0;
        for (const std::string_view item : split(text, ","))
          value[d++] = to_number(item);
      }
    else if constexpr (std::is_same_v<T, std::function<double(double)>>)
      value = to_function(text);
    else
      value = text;
  }

  template <typename T>
  void
  convert(const std::string           &text,
          const Patterns::PatternBase &pattern,
          std::vector<T>              &values);

  /** Empty for the word of a WordOr. */
  template <typename T>
  void
  convert(const std::string           &text,
          const Patterns::PatternBase &pattern,
          std::optional<T>            &value)
  {
    const auto &either = dynamic_cast<const WordOr &>(pattern);
    value.reset();
    if (text == either.word)
      return;
    T given = {}; // A bad text must leave no value behind.
    convert(text, *either.other, given);
    value = std::move(given);
  }

  template <typename T>
  void
  convert(const std::string           &text,
          const Patterns::PatternBase &pattern,
          std::vector<T>              &values)
  {
    const auto &list = dynamic_cast<const Patterns::List &>(pattern);
    values.clear();
    if (!text.empty())
      for (const std::string_view item : split(text, list.get_separator()))
        convert(
          std::string(item), list.get_base_pattern(), values.emplace_back());
  }
} // namespace OldroydSpheres::internal
