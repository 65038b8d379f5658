#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/text.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    std::optional<double>
    try_decimal(const std::string_view text)
    {
      std::string digits = to_lower(trim(text));
      std::replace(digits.begin(), digits.end(), 'd', 'e');
      if (digits.size() > 1 && digits[0] == '+' && digits[1] != '-')
        digits.erase(0, 1);

      double      value        = 0;
      const char *end          = digits.data() + digits.size();
      const auto [stop, error] = std::from_chars(digits.data(), end, value);
      if (error != std::errc() || stop != end || !std::isfinite(value))
        return {};
      return value;
    }

    std::string
    with_decimal_point(const std::string_view text)
    {
      std::string result(text);
      std::replace(result.begin(), result.end(), ',', '.');
      return result;
    }

    /** Turn brackets into separators, and close up a fraction like 1 / 48. */
    std::string
    without_brackets(const std::string_view text)
    {
      std::string result;
      for (const char c : text)
        if (c == ')' || c == ']' || c == '}')
          result += ';';
        else if (c == '(' || c == '[' || c == '{' || c == ' ' || c == '\t')
          {
            if (!result.empty() && result.back() != ' ' && result.back() != '/')
              result += ' ';
          }
        else if (c == '/' && !result.empty() && result.back() == ' ')
          result.back() = c;
        else
          result += c;
      return result;
    }

    std::string_view
    without_outer_commas(const std::string_view text)
    {
      const std::size_t first = text.find_first_not_of(", ");
      if (first == std::string_view::npos)
        return {};
      return text.substr(first, text.find_last_not_of(", ") + 1 - first);
    }

    std::vector<std::string>
    split_group(const std::string_view group)
    {
      for (const std::string_view word : split_words(group))
        if (const auto item = without_outer_commas(word);
            has_decimal_comma(item))
          throw BadText(
            cite(item) + " may have a decimal comma. Write " +
            cite(with_decimal_point(item)) +
            " for one number, or put a space after the comma for two.");

      std::vector<std::string> items;
      for (const std::string_view piece : split(group, ","))
        {
          if (piece.empty())
            throw BadText("a value is missing between two commas in " +
                          cite(group) + ". Add it, or remove a comma.");
          for (const std::string_view word : split_words(piece))
            {
              if (!items.empty() && word.size() > 1 && word[0] == '0' &&
                  is_digit(word[1]))
                throw BadText(cite(group) +
                              " may have a decimal comma or a thousands "
                              "separator. Write numbers like 1000.05.");
              items.emplace_back(word);
            }
        }
      return items;
    }
  } // namespace

  std::optional<double>
  try_number(const std::string_view text)
  {
    const std::size_t slash       = text.find('/');
    const auto        numerator   = try_decimal(text.substr(0, slash));
    const auto        denominator = slash == std::string_view::npos ?
                                      1. :
                                      try_decimal(text.substr(slash + 1));
    if (!numerator || !denominator || *denominator == 0)
      return {};

    const double value = *numerator / *denominator;
    if (std::abs(value) > limits::magnitude)
      return {};
    return value == 0 ? 0. : value; // One spelling for zero.
  }

  bool
  has_decimal_comma(const std::string_view text)
  {
    const std::size_t comma = text.find(',');
    return comma != std::string_view::npos && comma + 1 < text.size() &&
           is_digit(text[comma + 1]) && try_decimal(with_decimal_point(text));
  }

  double
  to_number(const std::string_view text)
  {
    if (const auto value = try_number(text))
      return *value;

    if (text.empty())
      throw BadText("the value is missing. Give a number.");
    if (has_decimal_comma(text))
      throw BadText(
        cite(text) + " has a decimal comma or a thousands separator. Write " +
        cite(with_decimal_point(text)) + ", or leave the separator out.");
    if (std::count_if(text.begin(), text.end(), is_digit) > 3 &&
        text.find_first_not_of("+-0123456789.,' ") == std::string_view::npos &&
        !try_decimal(text))
      throw BadText(cite(text) + " is not one number. Write it with a decimal "
                                 "point and no thousands separator.");
    if (try_decimal(text))
      throw BadText(cite(text) + " is beyond the limit of " +
                    brief(limits::magnitude) + ". Use a smaller number.");
    throw BadText(cite(text) + " is not a finite number. Write one like 0.5, "
                               "1e-3 or 1/48, without a unit.");
  }

  std::vector<std::vector<std::string>>
  split_list(const std::string_view text)
  {
    const std::string                     plain = without_brackets(text);
    std::vector<std::vector<std::string>> groups;
    for (const std::string_view piece : split(plain, ";"))
      if (const auto group = without_outer_commas(piece); !group.empty())
        groups.push_back(split_group(group));
    return groups;
  }

  std::string
  spell(const double value)
  {
    std::array<char, 32> text = {};
    std::to_chars(text.data(), &text.back(), value);
    return text.data();
  }

  std::string
  spell_list(const std::vector<std::string> &items,
             const std::string              &separator)
  {
    const bool are_same =
      std::equal(items.begin() + 1, items.end(), items.begin());
    return are_same ? items.front() : join(items, separator + ' ');
  }

  std::string
  brief(const double value, const int digits)
  {
    std::array<char, 32> text = {};
    std::to_chars(
      text.data(), &text.back(), value, std::chars_format::general, digits);
    return text.data();
  }
} // namespace OldroydSpheres::internal
