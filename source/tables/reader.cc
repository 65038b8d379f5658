#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/tables/columns.h>
#include <oldroyd_spheres/tables/layout.h>
#include <oldroyd_spheres/tables/reader.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    TableLines
    filled_lines(const TextFile &file, Problems &problems)
    {
      TableLines       lines;
      std::string_view rest = file.text;
      for (std::size_t number = 1; !rest.empty(); ++number)
        {
          const std::string_view text = first_line(rest);
          if (!trim(text).empty())
            lines.push_back({file.path, number, text});
          rest.remove_prefix(std::min(text.size() + 1, rest.size()));
          number += number == 1 ? file.skipped_lines : 0;

          // Two stray quotes, or ditto marks, would swallow whole rows.
          if (const auto parts = split(text, "\n"); parts.size() > 1)
            {
              number += parts.size() - 1;
              if (std::count_if(parts.begin(), parts.end(), [](auto part) {
                    return shape_of(part.substr(0, part.rfind('"'))).numbers >=
                           3;
                  }) > 1)
                problems.warn(
                  lines.back().where(),
                  "a quoted cell goes on to line " + std::to_string(number) +
                    ", so this is one row. If it is not, remove the quotes.");
            }
        }
      return lines;
    }

    TableLayout
    lay_out(const TableLines &lines, Problems &problems)
    {
      for (const TableLine &line : lines)
        for (const auto &[mark, advice] :
             {std::pair(" xlo xhi", "a LAMMPS data file. Use write_dump."),
              std::pair("# vtk DataFile", "a VTK file. Save it as CSV."),
              std::pair("<VTKFile", "a VTK file. Save it as CSV.")})
          if (line.text.find(mark) != std::string_view::npos &&
              (mark[0] == '#' || !line.cells().empty()))
            {
              problems.add(line.where(),
                           std::string("this is no table, but ") + advice);
              return {};
            }

      if (const auto frame = try_dump(lines, problems))
        return *frame;
      if (const auto frame = try_xyz(lines, problems))
        return *frame;
      TableLayout table = lay_out_plain(lines, problems);
      keep_last_time(table, problems);
      if (!lines.empty())
        table.box = try_yade_box(lines[0]);
      return table;
    }

    /** Of too large a file we have the end, which serves for a trajectory. */
    TableLayout
    lay_out_abridged(const TextFile &file, Problems &problems)
    {
      const TableLines lines = filled_lines(file, problems);
      if (lines.size() > 1 && (lines[0].text.substr(0, 5) == "ITEM:" ||
                               is_own_table(lines[0].cells(','))))
        if (TableLayout table = lay_out(lines, problems);
            !table.rows.empty() &&
            table.rows[0].number >= lines[1].number + table.rows.size())
          return table;
      problems.add(file.path,
                   "it is larger than the limit of " +
                     std::to_string(limits::file_mebibytes) +
                     " MiB. Keep only the last state, or fewer columns.");
      return {};
    }

    /** Clears the @p meanings of what is not read, and reports all of that. */
    void
    choose_columns(const TableLayout  &table,
                   const ShapeColumns &shapes,
                   Cells              &meanings,
                   Problems           &problems)
    {
      const std::string where = table.header.where();
      Cells             ignored;
      const auto        has = [&meanings](const std::string &meaning) {
        return find_column(meanings, meaning).has_value();
      };
      if (!has_center(table.names))
        problems.add(where, "there are no columns x, y and z. Add them.");
      if (has("xs") && !table.box)
        problems.add(where,
                     "scaled coordinates need a dump's whole \"ITEM: BOX "
                     "BOUNDS\". If these are lengths, name them x, y, z.");

      const bool has_size = has("radius") || has("diameter") || has("a") ||
                            has("da") || has("argument");
      std::string remedy = "The known ones are x, y, z, radius, diameter and "
                           "density. An ellipsoid takes all of a, b, c in "
                           "place of a radius, and all of qw, qx, qy, qz.";
      for (std::size_t i = 0; i < meanings.size(); ++i)
        {
          const std::string &name    = table.names[i];
          std::string       &meaning = meanings[i];
          if (!table.is_state && (meaning[0] == 'v' || meaning[0] == 'w'))
            {
              meaning.clear();
              remedy = "Velocities count only beside a column \"time\".";
            }
          if (!table.is_state && meaning == "time")
            meaning.clear(); // These are dates or notes.
          if (!meaning.empty() && find_column(meanings, meaning) != i &&
              !find_column({"id", "type", "argument", "exponent"}, meaning))
            problems.add(
              where, "there are two columns for " + meaning + ". Remove one.");
          if (!meaning.empty() || name.empty())
            continue;

          ignored.push_back(cite(name));
          for (const std::string known : {"radius", "diameter", "density"})
            if ((known == "density" ?
                   !has(known) :
                   !has_size && !shapes.suggests_shape(name)) &&
                (edit_distance(name, known) <= 2 ||
                 fold(name).find(known) != std::string::npos))
              problems.add(where,
                           "there is no column " + cite(name) +
                             ". Did you mean " + cite(known) + "?");
        }

      if (is_own_table(table.names))
        problems.warn(where,
                      "a run's table gives centers and velocities, and turns "
                      "ellipsoids. The radii or semi-axes, "
                      "densities and motion are those under Spheres.");
      else if (!ignored.empty())
        problems.warn(
          where,
          (ignored.size() > 1 ? "the columns " : "the column ") +
            join(ignored, ", ") + (ignored.size() > 1 ? " are" : " is") +
            " ignored. " + remedy +
            (has_size ? "" : " The sizes are those under Spheres."));
    }

    /** Reads cells, and holds all of a table's to one decimal mark. */
    class DecimalMarks
    {
    public:
      double
      read(const std::string &cell, const TableLine &row)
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
              first_of_its_kind = {cite(cell), row.where()};
          }
        return *value;
      }

      void
      check(Problems &problems) const
      {
        if (sure_comma && point)
          problems.add(
            sure_comma->where,
            sure_comma->text + " has a decimal comma, but " + point->text +
              " at " + point->where +
              " has a point. Use one decimal mark and no thousands separator.");
        else if (unsure_comma && !sure_comma)
          problems.add(
            unsure_comma->where,
            unsure_comma->text +
              " may have a decimal comma or a thousands separator. Save the "
              "table with decimal points and no separators.");
      }

    private:
      /** Whether a cell like 1,250 could as well mean 1250. */
      static bool
      may_be_thousands(const std::string &cell)
      {
        const std::size_t first = cell.find_first_not_of("+-");
        const std::size_t comma = cell.find(',');
        return cell[first] != '0' && comma > first && comma <= first + 3 &&
               cell.size() == comma + 4;
      }

      struct Excerpt
      {
        std::string text, where;
      };
      std::optional<Excerpt> point, sure_comma, unsure_comma;
    };

    std::string
    advice_on_names(const TableLayout &table)
    {
      return table.names_are_assumed ?
               " If the column is something else, name it in a header." :
               "";
    }

    /** The numbers among a row's @p cells. Empty if it is refused. */
    RowValues
    read_row(const TableLine   &row,
             Cells             &cells,
             const TableLayout &table,
             const Cells       &meanings,
             DecimalMarks      &marks,
             Problems          &problems)
    {
      if (cells.size() > meanings.size() ||
          (cells.size() < meanings.size() && table.delimiter == ' '))
        {
          const bool may_have_commas =
            table.delimiter == ',' && row.text.find('.') >= row.text.size();
          problems.add(
            row.where(),
            "this row has " + std::to_string(cells.size()) + " cells for the " +
              std::to_string(meanings.size()) + " columns " +
              cite(join(table.names, ", ")) +
              ". Give each column a name in a header, and a cell "
              "in every row." +
              (may_have_commas ? " Check for a decimal comma." : ""));
          return {};
        }
      cells.resize(meanings.size());

      RowValues         values;
      const std::size_t problems_before = problems.count();
      for (std::size_t i = 0; i < cells.size(); ++i)
        try
          {
            const std::string &meaning = meanings[i], &cell = cells[i];
            if (meaning == "id" && try_cell(cell))
              values[meaning] = try_cell(cell).value_or(0);
            if (find_column({"", "time", "id", "type", "argument", "exponent"},
                            meaning))
              continue;

            const double value = values[meaning] = marks.read(cell, row);
            if (value < 0 && meaning == "density")
              throw BadText(cite(cell) +
                            " is out of range. It must be at least 0.");
          }
        catch (const BadText &problem)
          {
            problems.add(row.where() + ": " + meanings[i],
                         problem.what() + advice_on_names(table));
          }
      return problems.count() == problems_before ? values : RowValues();
    }

    void
    add_sphere(RowValues values, const TableLayout &table, SphereTable &spheres)
    {
      const auto vector = [&values](const std::string &prefix,
                                    const std::string &suffix = "") {
        return Vector3({values[prefix + 'x' + suffix],
                        values[prefix + 'y' + suffix],
                        values[prefix + 'z' + suffix]});
      };
      spheres.centers.push_back(values.count("xs") > 0 && table.box ?
                                  table.box->origin +
                                    vector("", "s") * table.box->edges :
                                  vector(""));
      if (values.count("density") > 0)
        spheres.densities.push_back(values["density"]);
      if (values.count("vx") > 0)
        spheres.velocities.push_back(vector("v"));
      if (values.count("wx") > 0)
        spheres.angular_velocities.push_back(vector("w"));
    }
  } // namespace

  SphereTable
  parse_sphere_table(const TextFile  &file,
                     Problems        &problems,
                     const ShapeKeys &keys)
  {
    const std::size_t problems_before = problems.count();
    const auto n_problems = [&] { return problems.count() - problems_before; };

    const TableLayout table = file.skipped_lines > 0 ?
                                lay_out_abridged(file, problems) :
                                lay_out(filled_lines(file, problems), problems);
    if (n_problems() == 0 && table.names.empty())
      problems.add(
        file.path,
        "there is no row of numbers. Give a row x, y, z for each sphere.");
    else if (n_problems() == 0 && table.rows.empty())
      problems.warn(file.path, "the table has a header but no spheres.");
    if (n_problems() > 0 || table.rows.empty())
      return {};

    Cells              meanings = meanings_of(table.names);
    const ShapeColumns shapes(table.names, meanings);
    if (!is_own_table(table.names))
      shapes.review(keys, table.header.where(), problems);
    choose_columns(table, shapes, meanings, problems);
    if (n_problems() > 0)
      return {};

    SphereTable  spheres;
    DecimalMarks marks;
    RowValues    last;
    for (const TableLine &row : table.rows)
      {
        if (n_problems() > limits::reported_problems)
          break;
        Cells           cells = row.cells(table.delimiter);
        const RowValues values =
          read_row(row, cells, table, meanings, marks, problems);

        // ParaView repeats a sphere's values for each point of its surface.
        if (values.empty() || (values.count("id") > 0 && values == last))
          continue;
        last = values;
        add_sphere(values, table, spheres);
        spheres.origins.push_back(row.where());
        try
          {
            shapes.add_shape(cells, values, spheres);
          }
        catch (const BadText &problem)
          {
            problems.add(row.where(), problem.what() + advice_on_names(table));
          }
      }
    marks.check(problems);
    if (n_problems() > 0)
      return {};

    if (spheres.centers.size() < table.rows.size())
      problems.warn(file.path, "rows that repeat the one above are skipped.");
    shapes.finish(spheres);
    spheres.box = table.box;
    return spheres;
  }
} // namespace OldroydSpheres::internal
