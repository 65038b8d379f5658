#include <oldroyd_spheres/parameters/text.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    struct Lookalike
    {
      std::string_view symbol;
      std::string_view plain;
    };

    constexpr std::array<Lookalike, 28> lookalikes = {
      {{" ", " "},       {"\t", "\t"},     {"\u00a0", " "}, {"\u2002", " "},
       {"\u2003", " "},  {"\u2007", " "},  {"\u2009", " "}, {"\u200a", " "},
       {"\u202f", " "},  {"\u3000", " "},  {"\u200b", ""},  {"\u200e", ""},
       {"\u2060", ""},   {"\ufeff", ""},   {"\u2212", "-"}, {"\u2010", "-"},
       {"\u2011", "-"},  {"\u2013", "-"},  {"\u2018", "'"}, {"\u2019", "'"},
       {"\u201c", "\""}, {"\u201d", "\""}, {"\u00d7", "*"}, {"\u00b7", "*"},
       {"\u03c0", "pi"}, {"\n", " "},      {"\r", " "},     {"\f", " "}}};

    bool
    is_visible_ascii(const char c)
    {
      return c > ' ' && c <= '~';
    }

    /** The bytes of the blank at the front or the back of @p text, or 0. */
    std::size_t
    blank_length(const std::string_view text, const bool at_back)
    {
      if (text.empty() || is_visible_ascii(at_back ? text.back() : text[0]))
        return 0;
      for (const auto &[symbol, plain] : lookalikes)
        if ((plain.empty() || plain == " " || plain == "\t") &&
            (at_back ? boost::ends_with(text, symbol) :
                       boost::starts_with(text, symbol)))
          return symbol.size();
      return 0;
    }
  } // namespace

  std::string_view
  trim(std::string_view text)
  {
    while (const std::size_t n = blank_length(text, false))
      text.remove_prefix(n);
    while (const std::size_t n = blank_length(text, true))
      text.remove_suffix(n);
    return text;
  }

  std::string_view
  unquote(std::string_view text)
  {
    using Pair = std::pair<std::string_view, std::string_view>;

    text = trim(text);
    for (const auto &[open, close] : {Pair("\"", "\""),
                                      Pair("'", "'"),
                                      Pair("\u201c", "\u201d"),
                                      Pair("\u2018", "\u2019")})
      if (boost::starts_with(text, open) && text.size() >= 2 * open.size() &&
          text.find(close, open.size()) == text.size() - close.size())
        return text.substr(open.size(), text.size() - 2 * open.size());
    return text;
  }

  std::string
  to_plain(std::string_view text)
  {
    std::string result;
    while (!text.empty())
      {
        Lookalike next = {text.substr(0, 1), text.substr(0, 1)};
        if (text[0] != ' ' && !is_visible_ascii(text[0]))
          for (const Lookalike &lookalike : lookalikes)
            if (boost::starts_with(text, lookalike.symbol))
              next = lookalike;
        result += next.plain;
        text.remove_prefix(next.symbol.size());
      }
    return result;
  }

  std::string
  to_lower(const std::string_view text)
  {
    std::string result(text);
    for (char &c : result)
      if (c >= 'A' && c <= 'Z')
        c = static_cast<char>(c - 'A' + 'a');
    return result;
  }

  std::string
  fold(const std::string_view name)
  {
    std::string result;
    for (const char c : to_lower(to_plain(name)))
      if (std::string_view(" \t-_\"'").find(c) == std::string_view::npos)
        result += c;
    if (const auto at = result.find("centre"); at != std::string::npos)
      result.replace(at, 6, "center");
    return result;
  }

  std::vector<std::string_view>
  split(std::string_view text, const std::string_view separators)
  {
    std::vector<std::string_view> pieces;
    while (true)
      {
        const std::size_t end = text.find_first_of(separators);
        pieces.push_back(trim(text.substr(0, end)));
        if (end == std::string_view::npos)
          return pieces;
        text.remove_prefix(end + 1);
      }
  }

  std::vector<std::string_view>
  split_words(const std::string_view text)
  {
    std::vector<std::string_view> words = split(text, " \t");
    words.erase(std::remove(words.begin(), words.end(), ""), words.end());
    return words;
  }

  std::string
  join(const std::vector<std::string> &pieces, const std::string &separator)
  {
    return boost::join(pieces, separator);
  }

  std::size_t
  edit_distance(const std::string_view a, const std::string_view b)
  {
    // No name is this long, and the work is quadratic.
    constexpr std::size_t longest = 80;
    const std::string     from    = fold(a.substr(0, longest));
    const std::string     to      = fold(b.substr(0, longest));

    // The table of Damerau and Levenshtein, in which a swap counts as one.
    std::vector<std::size_t> row(to.size() + 1), above = row, earlier;
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= from.size(); ++i)
      {
        earlier = std::exchange(above, row);
        row[0]  = i;
        for (std::size_t j = 1; j <= to.size(); ++j)
          {
            row[j] =
              std::min({above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1),
                        above[j] + 1,
                        row[j - 1] + 1});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] &&
                from[i - 2] == to[j - 1])
              row[j] = std::min(row[j], earlier[j - 2] + 1);
          }
      }
    return row.back();
  }

  std::string
  cite(const std::string_view text)
  {
    // Cut between characters, not before a continuation byte.
    std::size_t length = std::min<std::size_t>(text.size(), 60);
    while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80)
      --length;

    std::string shown(text.substr(0, length));
    for (char &c : shown)
      if (static_cast<unsigned char>(c) < ' ')
        c = c == '\t' ? ' ' : '?';
    return '"' + shown + (length < text.size() ? "...\"" : "\"");
  }
} // namespace OldroydSpheres::internal
