#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/sphere_table.h>
#include <oldroyd_spheres/parameters/table_row.h>
#include <oldroyd_spheres/parameters/text.h>

#include <algorithm>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    std::vector<std::string>
    known_columns()
    {
      return {"x", "y", "z", "radius", "density"};
    }

    /** Whether a cell like 1,250 could as well mean 1250. */
    bool
    may_be_thousands(const std::string &cell)
    {
      const std::size_t first = cell.find_first_not_of("+-");
      const std::size_t comma = cell.find(',');
      return cell[first] != '0' && comma > first && comma <= first + 3 &&
             cell.size() == comma + 4;
    }

    class TableReader
    {
    public:
      explicit TableReader(Problems &problems)
        : problems(problems)
      {
      }

      void
      read_line(const std::string &line, const std::string &where)
      {
        const std::string content = without_remark(line);
        if (!delimiter)
          read_preamble(line, content, where);
        if (delimiter && !split_cells(content, *delimiter).empty() &&
            !is_repeated_header(content))
          read_row(content, where);
      }

      SphereTable
      finish(const std::string &path)
      {
        if (!delimiter && columns.empty())
          problems.add(
            path,
            "there is no row of numbers. Give a row x, y, z for each sphere.");
        else if (!delimiter)
          problems.warn(path, "the table has a header but no spheres.");

        if (sure_comma && point)
          problems.add(
            sure_comma->where,
            cite(sure_comma->text) + " has a decimal comma, but " +
              cite(point->text) + " at " + point->where +
              " has a point. Use one decimal mark and no thousands separator.");
        else if (unsure_comma && !sure_comma)
          problems.add(
            unsure_comma->where,
            cite(unsure_comma->text) +
              " may have a decimal comma or a thousands separator. Save the "
              "table with decimal points and no separators.");
        return table;
      }

    private:
      struct Excerpt
      {
        std::string text;
        std::string where;
      };

      /** Titles and the header, up to the first row of numbers. */
      void
      read_preamble(const std::string &line,
                    const std::string &content,
                    const std::string &where)
      {
        if (const auto names = try_header(line))
          {
            // A comment about the columns does not replace a true header.
            const bool is_comment = trim(content).empty();
            if (!is_comment || columns.empty() || header_is_comment)
              {
                columns           = *names;
                header_where      = where;
                header_is_comment = is_comment;
                title.reset();
              }
            return;
          }

        // A damaged first row must be refused, not skipped as a title.
        const RowShape shape        = shape_of(content);
        const bool     after_header = !columns.empty() && !header_is_comment;
        if (after_header ?
              shape.numbers > 0 :
              shape.numbers >= 2 && 2 * shape.numbers > shape.cells)
          {
            delimiter               = shape.delimiter;
            const std::size_t count = split_cells(content, *delimiter).size();
            if (columns.empty())
              assume_columns(count, where);
            else
              check_columns(count);
          }
        else if (!split_cells(content, ',').empty())
          title = {content, where};
      }

      void
      assume_columns(const std::size_t count, const std::string &where)
      {
        columns = known_columns();
        columns.resize(std::clamp<std::size_t>(count, 3, columns.size()));
        if (!title || !delimiter)
          return;

        if (*delimiter != ' ' &&
            split_cells(title->text, *delimiter).size() == count)
          problems.add(
            title->where,
            cite(title->text) +
              " is neither a row of numbers nor a header with x, y and z. "
              "Correct it, or begin it with # if it is a title.");
        else
          problems.warn(title->where,
                        cite(title->text) +
                          " is taken as a title, and the columns from " +
                          where + " on as " + join(columns, ", ") + ".");
      }

      void
      check_columns(const std::size_t count)
      {
        if (title)
          problems.warn(title->where, cite(title->text) + " is skipped.");

        // In a comment like "# x y z of the spheres", not every word is a
        // column.
        const std::vector<std::string> known = known_columns();
        const auto is_prose = [&known](const std::string &name) {
          return std::count(known.begin(), known.end(), name) == 0;
        };
        if (header_is_comment && columns.size() > count)
          columns.erase(
            std::remove_if(columns.begin(), columns.end(), is_prose),
            columns.end());


        for (const std::string &name : known)
          if (std::count(columns.begin(), columns.end(), name) > 1)
            problems.add(header_where,
                         "there are two columns for " + name + ". Remove one.");

        for (const std::string &name : columns)
          {
            const std::string &best = known[nearest(name, known)];
            if (name == best || name.empty() || name == "id" ||
                name == "sphere")
              continue;
            if (name == "diameter" || name == "d")
              problems.add(header_where,
                           "the column " + cite(name) +
                             " is not read. Give a column \"radius\".");
            else if (best.size() > 1 && (edit_distance(name, best) <= 2 ||
                                         name.find(best) != std::string::npos))
              problems.add(header_where,
                           "there is no column " + cite(name) +
                             ". Did you mean " + cite(best) + "?");
            else
              problems.warn(header_where,
                            "the column " + cite(name) +
                              " is ignored. The known ones are " +
                              join(known, ", ") + ".");
          }
      }

      /** As where two tables were joined. */
      bool
      is_repeated_header(const std::string &line) const
      {
        return line.find_first_of("zZ") != std::string::npos &&
               try_header(line) == columns;
      }

      void
      read_row(const std::string &line, const std::string &where)
      {
        std::vector<std::string> cells =
          split_cells(line, delimiter.value_or(','));
        if (cells.size() > columns.size() ||
            (cells.size() < columns.size() && delimiter == ' '))
          return problems.add(
            where,
            "this row has " + std::to_string(cells.size()) +
              " cells for the columns " + cite(join(columns, ", ")) +
              ". Check for a decimal comma, or name all columns in a header.");
        cells.resize(columns.size());

        Vector3 center;
        for (std::size_t i = 0; i < columns.size(); ++i)
          try
            {
              const std::string &name = columns[i];
              if (name == "x" || name == "y" || name == "z")
                center[name[0] - 'x'] = read_cell(cells[i], where);
              else if (name == "radius" && table.radii.emplace_back(
                                             read_cell(cells[i], where)) <= 0)
                throw BadText(cite(cells[i]) +
                              " is out of range. It must be above 0.");
              else if (name == "density" && table.densities.emplace_back(
                                              read_cell(cells[i], where)) < 0)
                throw BadText(cite(cells[i]) +
                              " is out of range. It must be at least 0.");
            }
          catch (const BadText &problem)
            {
              problems.add(where + ": " + columns[i], problem.what());
            }
        table.centers.push_back(center);
        table.origins.push_back(where);
      }

      double
      read_cell(const std::string &cell, const std::string &where)
      {
        const auto value = try_cell(cell);
        if (!value)
          return to_number(cell);

        if (cell.find_first_of(".,") != std::string::npos)
          {
            auto &first_of_its_kind = !has_decimal_comma(cell) ? point :
                                      may_be_thousands(cell)   ? unsure_comma :
                                                                 sure_comma;
            if (!first_of_its_kind)
              first_of_its_kind = {cell, where};
          }
        return *value;
      }

      Problems   &problems;
      SphereTable table;

      std::vector<std::string> columns;
      std::string              header_where;
      bool                     header_is_comment = false;

      /** Set by the first row of numbers. */
      std::optional<char> delimiter;

      /** The last line that was skipped before that row. */
      std::optional<Excerpt> title;

      /** The first cell with each kind of decimal mark. */
      std::optional<Excerpt> point, sure_comma, unsure_comma;
    };
  } // namespace

  SphereTable
  parse_sphere_table(const TextFile &file, Problems &problems)
  {
    const std::size_t problems_before = problems.count();

    TableReader        reader(problems);
    std::istringstream lines(file.text);
    std::string        line;
    for (std::size_t number = 1;
         std::getline(lines, line) &&
         problems.count() <= problems_before + limits::reported_problems;
         ++number)
      reader.read_line(to_plain(line),
                       file.path + ':' + std::to_string(number));

    const SphereTable table = reader.finish(file.path);
    return problems.count() == problems_before ? table : SphereTable();
  }
} // namespace OldroydSpheres::internal
