// Finds the header and the rows of a table from a spreadsheet or a script.

#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/tables/columns.h>
#include <oldroyd_spheres/tables/layout.h>

#include <algorithm>
#include <iterator>
#include <tuple>

namespace OldroydSpheres::internal
{
  namespace
  {
    Cells
    usual_columns(const std::size_t count = 5)
    {
      Cells names = {"x", "y", "z", "radius", "density"};
      names.resize(std::clamp<std::size_t>(count, 3, names.size()));
      return names;
    }

    bool
    is_comment(const TableLine &line)
    {
      return trim(line.content()).empty();
    }

    /** A damaged first row must be refused, not skipped as a title. */
    bool
    is_row(const TableLine &line, const bool follows_header)
    {
      const RowShape shape = shape_of(line.content());
      if (!follows_header)
        return shape.numbers >= 2 && 2 * shape.numbers > shape.cells;

      // A stray quote or # in a label hides the numbers after it.
      std::string whole = to_plain(line.text);
      whole.erase(std::remove(whole.begin(), whole.end(), '"'), whole.end());
      return shape.numbers > 0 ||
             (!line.cells(',').empty() && shape_of(whole).numbers >= 3);
    }

    /**
     * The usual names in place of the 0, 1, 2 of pandas, the V1 or X1 of R and
     * the Var1 of MATLAB, if @p line has those.
     */
    std::optional<Cells>
    try_numbered_header(const TableLine &line)
    {
      for (const char delimiter : std::string_view(";\t, "))
        for (const std::string stem : {"", "v", "x", "var"})
          {
            Cells       names = line.cells(delimiter);
            std::size_t count = 0, n_numbers = 0;
            for (std::string &name : names)
              if (fold(name) ==
                    stem + std::to_string(count + (stem.empty() ? 0 : 1)) &&
                  name[0] != '-')
                name = ++count <= 5 ? usual_columns()[count - 1] : name;
              else if (try_cell(name))
                ++n_numbers;
            if (count >= 3 && n_numbers == 0)
              return names;
          }
      return {};
    }

    /** In "# the x y z of each sphere", not every word is a column. */
    Cells
    without_prose(const Cells &words)
    {
      Cells names;
      for (const std::string &meaning : meanings_of(words))
        if (find_column(usual_columns(), meaning) || meaning == "diameter")
          names.push_back(meaning);
      return names;
    }

    Cells
    words_of(const TableLine &line)
    {
      Cells words;
      for (const std::string_view word : split(line.text, "#%,;:|()\t "))
        if (!word.empty())
          words.emplace_back(unquote(word));
      return words;
    }

    /** Whether @p word is too long, or too common, to be a column's symbol. */
    bool
    is_plain_word(const std::string &word)
    {
      return word.size() > 3 || try_cell(word) ||
             find_column({"of", "in", "the", "and", "for"}, to_lower(word));
    }

    /** The names that a comment gives to rows of @p count cells. */
    std::optional<Cells>
    try_comment_header(const TableLine &line, const std::size_t count)
    {
      auto names = try_header(line);
      if (!names)
        {
          const Cells known = without_prose(words_of(line));
          return known.size() == count && has_center(known) ? known : names;
        }
      if (names->back() == "attrs") // Yade's word for any further columns.
        names->resize(std::max(count, names->size() - 1), "attrs");
      if (const Cells known = without_prose(*names);
          names->size() > count && names->size() > known.size())
        names = count == 3 && known.size() > 3 && known[0] == "x" ?
                  Cells(known.begin(), known.begin() + 3) :
                  known;
      return names;
    }

    /** Whether the first cells count the rows from 0 or 1. */
    bool
    is_numbered(const TableLayout &table)
    {
      const auto first = try_count(table.rows[0].cells(table.delimiter)[0]);
      for (std::size_t i = 0; first && i < table.rows.size(); ++i)
        if (try_count(table.rows[i].cells(table.delimiter)[0]) != *first + i)
          return false;
      return first && *first <= 1;
    }

    /** R quotes the name of a row, and not its numbers. */
    bool
    has_quoted_label(const TableLayout &table)
    {
      const std::string row      = table.rows[0].content();
      const Cells       cells    = split_cells(row, table.delimiter);
      const std::size_t n_quotes = std::count(row.begin(), row.end(), '"');
      return row[0] == '"' && cells.size() > 3 && n_quotes < 2 * cells.size() &&
             (try_count(cells[0]).value_or(0) > 0 || !try_cell(cells[0]));
    }

    /** R and pandas may give the rows' labels no place in the header. */
    void
    add_unnamed_labels(TableLayout &table, Problems &problems)
    {
      const TableLine   &row   = table.rows[0];
      const Cells        cells = row.cells(table.delimiter);
      const std::string &first = cells[0];
      if (cells.size() != table.names.size() + 1 || is_comment(table.header))
        return;

      // Few short rows could as well have an unnamed last column, or a
      // decimal comma.
      const bool is_index =
        is_numbered(table) &&
        (table.delimiter != ',' || row.text.find('.') < row.text.size()) &&
        (first == "1" || table.rows.size() > 2 || table.header.text[0] == ' ');
      if (has_quoted_label(table) || !try_cell(first) || is_index)
        table.names.insert(table.names.begin(), "");
      if (is_index && !has_quoted_label(table))
        problems.warn(table.header.where(),
                      "the rows have one cell more than this header. Their "
                      "first is taken as the row's number.");
    }

    /**
     * Without a header, no line above may look like one that says otherwise.
     */
    void
    assume_columns(TableLayout      &table,
                   const TableLines &above,
                   Problems         &problems)
    {
      const bool  has_label   = has_quoted_label(table);
      const auto  count       = table.rows[0].cells(table.delimiter).size();
      const Cells usual       = usual_columns(count - (has_label ? 1 : 0));
      table.names             = usual;
      table.header            = table.rows[0];
      table.names_are_assumed = true;

      const std::string taken = "the columns from " + table.header.where() +
                                " on are taken as " + join(usual, ", ") + ".";
      if (has_label)
        table.names.insert(table.names.begin(), "");
      else if (count > 3 && table.rows.size() > 1 && is_numbered(table))
        problems.warn(table.header.where(),
                      "the first column counts like an index, but " + taken +
                        " If that is wrong, add a header like id, x, y, z.");

      for (const TableLine &line : above)
        {
          const Cells words = words_of(line), meanings = meanings_of(words);
          bool        is_prose = false, disagrees = false;
          for (std::size_t i = 0; i < words.size(); ++i)
            {
              is_prose |= meanings[i].empty() && is_plain_word(words[i]);
              disagrees |=
                !meanings[i].empty() &&
                !find_column({"a", "sphere", "particle"}, fold(words[i])) &&
                find_column(usual, meanings[i]) != i;
            }

          const bool fits =
            words.size() == count || words.size() == usual.size();
          const bool is_split_alike =
            table.delimiter != ' ' &&
            line.cells(table.delimiter).size() == count;
          if (is_split_alike || (fits && disagrees && !is_prose))
            problems.add(
              line.where(),
              cite(line.text) +
                " is neither a row of numbers nor a header with x, "
                "y and z. Name the columns so, or remove this line.");
          else if (!is_comment(line) || fits || disagrees)
            problems.warn(line.where(),
                          cite(line.text) + " is taken as a title, and " +
                            taken);
        }
    }

    /** Where tables were joined, their headers must agree. */
    void
    drop_later_headers(TableLayout      &table,
                       const TableLines &below,
                       Problems         &problems)
    {
      const Cells columns = meanings_of(table.names);
      const auto  count   = table.rows[0].cells(table.delimiter).size();
      table.rows.clear();
      for (const TableLine &line : below)
        {
          const Cells cells = line.cells(table.delimiter);
          const auto  n_numbers =
            std::count_if(cells.begin(), cells.end(), try_cell);
          const auto names = is_comment(line) ?
                               try_comment_header(line, count) :
                             n_numbers == 0 ? try_header(line) :
                                              std::nullopt;
          if (names && (!cells.empty() || names->size() == count) &&
              (without_prose(*names) != without_prose(columns) ||
               (table.names_are_assumed && !cells.empty())))
            problems.add(line.where(),
                         "this header follows rows with the columns " +
                           join(table.names, ", ") +
                           ". Give all rows one header, at the top.");
          else if (!cells.empty() &&
                   (names || (!table.names_are_assumed &&
                              line.text == table.header.text)))
            problems.warn(line.where(), "the header repeats, and is skipped.");
          else if (!cells.empty())
            table.rows.push_back(line);
        }
    }
  } // namespace

  TableLayout
  lay_out_plain(const TableLines &lines, Problems &problems)
  {
    TableLayout table;
    TableLines  above;
    bool        has_commented_header = false;

    auto line = lines.begin();
    for (; line != lines.end(); ++line)
      {
        auto names = try_header(*line);
        if (!names && table.names.empty() && line + 1 != lines.end() &&
            !(has_commented_header && is_row(*line, false)) &&
            (names = try_numbered_header(*line)))
          problems.warn(line->where(),
                        cite(line->text) +
                          " is taken as a header that numbers the columns " +
                          join(without_prose(*names), ", ") +
                          (is_row(*line, false) ?
                             ". If it is a sphere, give it a decimal point." :
                             "."));

        if (!names && is_row(*line, !table.names.empty()))
          break;
        if (names && !is_comment(*line))
          std::tie(table.header, table.names) = std::tie(*line, *names);
        has_commented_header |= names.has_value();
        if (is_comment(*line) || !line->cells(',').empty())
          above.push_back(*line);
      }

    if (line == lines.end())
      {
        if (has_commented_header && table.names.empty())
          table.names = usual_columns();
        return table;
      }

    // R reads its own row names back as a column X.
    if (table.names.size() > 4 && table.names[0].empty() &&
        table.names[1] == "X" && find_column(table.names, "x"))
      table.names[1].clear();
    table.delimiter = shape_of(line->content()).delimiter;
    std::copy_if(
      line, lines.end(), std::back_inserter(table.rows), [&](auto &row) {
        return !row.cells(table.delimiter).empty();
      });

    // A comment serves only if there is no true header. The last that fits
    // wins.
    const std::size_t count = line->cells(table.delimiter).size();
    if (table.names.empty())
      for (const TableLine &comment : above)
        if (const auto names = try_comment_header(comment, count);
            names && (names->size() == count || table.names.size() != count))
          std::tie(table.header, table.names) = std::tie(comment, *names);

    if (table.names.empty())
      assume_columns(table, above, problems);
    else
      for (const TableLine &title : above)
        if (!is_comment(title) && title.number != table.header.number)
          problems.warn(title.where(), cite(title.text) + " is skipped.");

    drop_later_headers(table, {line, lines.end()}, problems);
    if (!table.names_are_assumed && !table.rows.empty())
      add_unnamed_labels(table, problems);
    return table;
  }
} // namespace OldroydSpheres::internal
