#pragma once

// Small tools for UTF-8 text as people type it. None depends on the locale.

#include <string>
#include <string_view>
#include <vector>

namespace OldroydSpheres::internal
{
  inline bool
  is_digit(const char c)
  {
    return c >= '0' && c <= '9';
  }

  /** @p text without blanks of any kind at its ends. */
  std::string_view
  trim(std::string_view text);

  /** @p text, trimmed, without a pair of quotes around it. */
  std::string_view
  unquote(std::string_view text);

  /** Replace typographic blanks, minus signs and quotes by those of ASCII. */
  std::string
  to_plain(std::string_view text);

  std::string
  to_lower(std::string_view text);

  /** What the spellings of a name share: "Oldroyd B" becomes "oldroydb". */
  std::string
  fold(std::string_view name);

  /** The pieces between any of the @p separators, trimmed, even if empty. */
  std::vector<std::string_view>
  split(std::string_view text, std::string_view separators);

  /** The pieces between runs of spaces and tabs. */
  std::vector<std::string_view>
  split_words(std::string_view text);

  std::string
  join(const std::vector<std::string> &pieces, const std::string &separator);

  /** The number of keystrokes between two names, once folded. */
  std::size_t
  edit_distance(std::string_view a, std::string_view b);

  /** The user's @p text for a message: in quotes, printable and short. */
  std::string
  cite(std::string_view text);
} // namespace OldroydSpheres::internal
