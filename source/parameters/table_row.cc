#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/table_row.h>
#include <oldroyd_spheres/parameters/text.h>

#include <algorithm>
#include <map>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** "x (m), y [m]" becomes "x , y ". */
    std::string
    without_units(const std::string_view line)
    {
      std::string result;
      bool        in_brackets = false;
      for (const char c : line)
        if (c == '(' || c == '[' || c == ')' || c == ']')
          in_brackets = c == '(' || c == '[';
        else if (!in_brackets)
          result += c;
      return result;
    }

    std::string
    column_name(const std::string &cell)
    {
      static const std::map<std::string, std::string> synonyms = {
        {"r", "radius"},
        {"a", "radius"},
        {"radii", "radius"},
        {"rho", "density"},
        {"\u03c1", "density"},
        {"densities", "density"}};

      std::string name = fold(cell);
      if (const auto found = synonyms.find(name); found != synonyms.end())
        return found->second;
      for (const std::string word : {"center", "position", "pos", "0"})
        for (const char *axis : {"x", "y", "z"})
          if (name == word + axis || name == axis + word)
            return axis;
      return name;
    }
  } // namespace

  std::string
  without_remark(const std::string &line)
  {
    if (trim(line).substr(0, 3) == "```") // A table pasted from Markdown.
      return "";
    const std::size_t hash = line.find('#');
    if (hash == std::string::npos)
      return line;

    // Errors are in capitals in every language: #DIV/0!, #WERT!, #NV, #####.
    const std::size_t end = std::min(
      line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/#\u00a1\u00bf", hash),
      line.size());
    const bool is_error =
      end >= hash + 3 &&
      (line.find_first_of("!?", end) <= end + 1 ||
       line.compare(hash, 4, "#N/A") == 0 || shape_of(line).numbers >= 2);
    return is_error ? line : line.substr(0, hash);
  }

  std::vector<std::string>
  split_cells(std::string_view line, const char delimiter)
  {
    line = line.substr(0, line.find_last_not_of(cell_delimiters) + 1);

    std::vector<std::string> cells(1);
    bool                     in_quotes = false;
    for (const char c : line)
      if (c == '"')
        in_quotes = !in_quotes;
      else if (in_quotes || (c != delimiter && (c != '\t' || delimiter != ' ')))
        cells.back() += c;
      else if (delimiter != ' ' || !cells.back().empty())
        cells.emplace_back();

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

  std::optional<std::vector<std::string>>
  try_header(std::string_view line)
  {
    // NumPy writes its header as a comment.
    if (trim(line).substr(0, 1) == "#")
      line = trim(line.substr(line.find('#') + 1));

    const std::string bare = without_units(line);
    for (const char delimiter : std::string_view(";|\t, "))
      {
        std::vector<std::string> names = split_cells(bare, delimiter);
        std::transform(names.begin(), names.end(), names.begin(), column_name);

        const auto has = [&names](const char *name) {
          return std::find(names.begin(), names.end(), name) != names.end();
        };
        if (has("x") && has("y") && has("z"))
          return names;
      }
    return {};
  }
} // namespace OldroydSpheres::internal
