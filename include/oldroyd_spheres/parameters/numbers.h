#pragma once

// Numbers and lists of them, to and from text, in any locale. The text must
// have been through to_plain().

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace OldroydSpheres::internal
{
  /** Read 1e-3, 1.0D-3, +.5 or 1/48. Empty for all else, nan and inf too. */
  std::optional<double>
  try_number(std::string_view text);

  /** Like try_number(), but throws BadText with the likely cause. */
  double
  to_number(std::string_view text);

  /** Whether @p text is a number like 0,5. */
  bool
  has_decimal_comma(std::string_view text);

  /**
   * Split a list into groups at semicolons and closing brackets, and each group
   * into items at commas and blanks. Throws BadText if an item is missing or
   * may be a part of one number.
   */
  std::vector<std::vector<std::string>>
  split_list(std::string_view text);

  /** The shortest text that reads back as exactly @p value. */
  std::string
  spell(double value);

  /** A list of one or more @p items, or just one if they are all the same. */
  std::string
  spell_list(const std::vector<std::string> &items,
             const std::string              &separator);

  /** @p value rounded, for a message. */
  std::string
  brief(double value, int digits = 6);
} // namespace OldroydSpheres::internal
