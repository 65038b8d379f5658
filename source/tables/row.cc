#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/tables/row.h>

#include <algorithm>
#include <charconv>

namespace OldroydSpheres::internal
{
  /** In the order to try. The comma is last, as it may be a decimal mark. */
  constexpr std::string_view cell_delimiters = ";|\t ,";

  namespace
  {
    /**
     * Where the quoted cell ends that begins @p at a place in the @p text. It
     * is that place itself if there is no such cell.
     */
    std::size_t
    end_of_quotes(const std::string_view text, const std::size_t at)
    {
      const auto is_border = [&](const std::size_t i) {
        return i >= text.size() || text[i] == '\n' ||
               cell_delimiters.find(text[i]) != std::string_view::npos;
      };
      if (text[at] != '"' || (at > 0 && !is_border(at - 1)))
        return at;

      // Within the cell, a quote is written twice.
      std::size_t end = text.find('"', at + 1);
      while (end < text.size() && text.substr(end + 1, 1) == "\"")
        end = text.find('"', end + 2);
      return end < text.size() && is_border(end + 1) ? end : at;
    }

    /** The first of the @p marks that is in no quoted cell, or the end. */
    std::size_t
    find_unquoted(const std::string_view text, const std::string_view marks)
    {
      // A spreadsheet puts a comment that holds a delimiter in quotes too.
      std::size_t at = text.substr(0, 2) == "\"#" ? 1 : 0;
      while (at < text.size() && marks.find(text[at]) == std::string_view::npos)
        at = end_of_quotes(text, at) + 1;
      return at;
    }

    /** MATLAB's and C's comments, and the fence of a table from Markdown. */
    bool
    is_foreign_comment(const std::string_view line)
    {
      const std::string_view start = trim(line);
      return start.substr(0, 1) == "%" || start.substr(0, 2) == "//" ||
             start.substr(0, 3) == "```";
    }
  } // namespace

  std::string_view
  first_line(const std::string_view text)
  {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (line.find('"') == std::string_view::npos || is_foreign_comment(line))
      return line;
    return text.substr(0, text.find('\n', find_unquoted(text, "#\n")));
  }

  std::string
  TableLine::where() const
  {
    return std::string(path) + ':' + std::to_string(number);
  }

  std::string
  TableLine::content() const
  {
    if (is_foreign_comment(text))
      return "";

    std::string       line = to_plain(text);
    const std::size_t hash = find_unquoted(line, "#");
    if (hash == line.size())
      return line;

    // Errors are in capitals in every language: #DIV/0!, #WERT!, #NV, #####.
    const std::size_t end = std::min(
      line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/#\u00a1\u00bf", hash),
      line.size());
    const bool is_error =
      end >= hash + 3 && line.compare(end, 2, "::") != 0 &&
      (line.find_first_of("!?", end) <= end + 1 ||
       line.compare(hash, 4, "#N/A") == 0 || shape_of(line).numbers >= 2);
    return is_error ? line : line.substr(0, hash);
  }

  Cells
  TableLine::cells(const char delimiter) const
  {
    return split_cells(content(), delimiter);
  }

  Cells
  split_cells(std::string_view line, const char delimiter)
  {
    line = line.substr(0, line.find_last_not_of(cell_delimiters) + 1);

    Cells cells(1);
    bool  in_quotes = false, has_begun = false;
    for (const char c : line)
      if (in_quotes || (c != delimiter && (c != '\t' || delimiter != ' ')))
        {
          has_begun = true;
          if (c == '"')
            in_quotes = !in_quotes;
          else
            cells.back() += c;
        }
      else if (delimiter != ' ' || has_begun)
        {
          has_begun = false;
          cells.emplace_back();
        }

    for (std::string &cell : cells)
      cell = std::string(unquote(cell));
    while (!cells.empty() && cells.back().empty())
      cells.pop_back();
    return cells;
  }

  std::optional<double>
  try_cell(std::string cell)
  {
    if (has_decimal_comma(cell))
      cell[cell.find(',')] = '.';
    return try_number(cell);
  }

  std::optional<std::size_t>
  try_count(const std::string_view cell)
  {
    std::size_t count        = 0;
    const char *end          = cell.data() + cell.size();
    const auto [stop, error] = std::from_chars(cell.data(), end, count);
    if (error != std::errc() || stop != end)
      return {};
    return count;
  }

  RowShape
  shape_of(const std::string_view line)
  {
    RowShape best;
    for (const char delimiter : cell_delimiters)
      {
        RowShape shape = {delimiter};
        for (const std::string &cell : split_cells(line, delimiter))
          {
            shape.cells += cell.empty() ? 0 : 1;
            shape.numbers += try_cell(cell) ? 1 : 0;
          }
        if (shape.numbers >= 3 && shape.numbers == shape.cells)
          return shape;
        if (shape.numbers > best.numbers)
          best = shape;
      }
    return best;
  }
} // namespace OldroydSpheres::internal
