// Finds the last whole frame in the trajectory of a simulation.

#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/tables/columns.h>
#include <oldroyd_spheres/tables/layout.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

namespace OldroydSpheres::internal
{
  namespace
  {
    struct Frame : TableLayout
    {
      /** How many rows there should be. */
      std::optional<std::size_t> count;

      /** As when its writer was killed, or is still at work. */
      bool
      is_cut() const
      {
        return names.empty() || rows.size() < count.value_or(0) ||
               (!rows.empty() &&
                rows.back().cells(delimiter).size() < names.size());
      }
    };

    TableLayout
    last_whole(std::vector<Frame> frames, Problems &problems)
    {
      // A cut through a row's time spoils two frames, and no cut spoils more.
      const std::size_t n_frames = frames.size();
      while (frames.size() > 1 && frames.size() + 2 > n_frames &&
             frames.back().is_cut())
        frames.pop_back();

      Frame &frame   = frames.back();
      frame.is_state = true;
      const std::string where =
        (frame.rows.empty() ? frame.header : frame.rows[0]).where();
      if (frame.names.empty())
        problems.add(where, "no \"ITEM: ATOMS\" follows. Use a whole dump.");
      else if (frame.count && frame.rows.size() != *frame.count)
        problems.add(where,
                     "this frame has " + std::to_string(frame.rows.size()) +
                       " row(s), but should have " +
                       std::to_string(*frame.count) +
                       ". Correct the count, or use a whole file.");
      else if (frames.size() < n_frames)
        problems.warn(where,
                      "the file is cut short. Its last whole frame is read, "
                      "which begins here.");
      else if (n_frames > 1)
        problems.warn(where, "only the last frame is read, which begins here.");
      return std::move(frame);
    }

    std::string
    cell_of(const TableLine &row, const std::size_t i, const char delimiter)
    {
      const Cells cells = row.cells(delimiter);
      return i < cells.size() ? cells[i] : "";
    }

    /** The three @p lines under the @p title "ITEM: BOX BOUNDS ...". */
    std::optional<SphereTable::Box>
    try_box(const TableLine &title, const TableLines &lines)
    {
      const Cells words      = title.cells();
      const bool  is_general = find_column(words, "abc").has_value();
      const bool  is_tilted  = find_column(words, "xy").has_value();
      if (lines.size() != 3)
        return {};
      double v[3][4] = {};
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int k = 0; k < (is_general ? 4 : is_tilted ? 3 : 2); ++k)
          if (const auto value = try_cell(cell_of(lines[i], k, ' ')))
            v[i][k] = *value;
          else
            return {};

      SphereTable::Box box = {title.where()};
      box.is_periodic_in_z = words.back() == "pp";
      if (is_general)
        {
          for (unsigned int i = 0; i < 3; ++i)
            {
              box.edges[i]  = Vector3({v[i][0], v[i][1], v[i][2]});
              box.origin[i] = v[i][3];
            }
          return box;
        }

      // The bounds enclose the tilted box, so they reach beyond its edges.
      box.edges[1][0] = v[0][2];
      box.edges[2][0] = v[1][2];
      box.edges[2][1] = v[2][2];
      for (unsigned int i = 0; i < 3; ++i)
        {
          box.origin[i] = v[i][0];
          double length = v[i][1] - v[i][0];
          for (unsigned int k = i + 1; k < 3; ++k)
            {
              box.origin[i] -= std::min(0., box.edges[k][i]);
              length -= std::abs(box.edges[k][i]);
            }
          box.edges[i][i] = length;
        }
      return box;
    }

    /** The value of a @p key in the comment of extended XYZ, or "". */
    std::string
    extended_value(const std::string_view comment, const std::string &key)
    {
      const std::string lower = to_lower(comment);
      for (std::size_t at = lower.find(key); at != std::string::npos;
           at             = lower.find(key, at + 1))
        if (const auto rest = trim(comment.substr(at + key.size()));
            rest.substr(0, 1) == "=" && (at == 0 || lower[at - 1] < '0'))
          {
                        // A list is in quotes, braces or brackets.
            const std::string_view value = trim(rest.substr(1));
            if (value.find_first_of("{['") == 0)
              return std::string(value.substr(1, value.find('=')));
            const Cells cells = split_cells(value, ' ');
            return cells.empty() ? "" : cells[0];
          }
      return "";
    }

    /** The numbers with which a list begins, whatever separates them. */
    std::vector<double>
    leading_numbers(const std::string_view list)
    {
      const std::string   plain = to_plain(list);
      std::vector<double> numbers;
      for (const std::string_view word : split(plain, " \t,[]{}'"))
        if (const std::optional<double> number = try_number(word))
          numbers.push_back(*number);
        else if (!word.empty())
          break;
      return numbers;
    }

    /** The box in a comment like Lattice="2 0 0 0 1 0 0 0 1" Origin="0 0 0". */
    std::optional<SphereTable::Box>
    try_lattice(const TableLine &comment)
    {
      const auto edges =
        leading_numbers(extended_value(comment.text, "lattice"));
      const auto origin =
        leading_numbers(extended_value(comment.text, "origin"));
      if (edges.size() != 9)
        return {};

      SphereTable::Box box = {comment.where()};
      box.has_origin       = origin.size() == 3;
      for (unsigned int i = 0; i < 3; ++i)
        {
          box.edges[i] =
            Vector3({edges[3 * i], edges[3 * i + 1], edges[3 * i + 2]});
          box.origin[i] = box.has_origin ? origin[i] : 0;
        }
      const std::string periods = fold(extended_value(comment.text, "pbc"));
      box.is_periodic_in_z      = periods.empty() || periods == "ttt";
      return box;
    }

    /** The columns in a comment like Properties=species:S:1:pos:R:3. */
    Cells
    extended_columns(const std::string_view comment)
    {
      const std::string value = extended_value(comment, "properties");

      Cells      names;
      const auto parts = split(value, ":");
      for (std::size_t i = 0; i + 2 < parts.size(); i += 3)
        {
          const auto width =
            std::min<std::size_t>(try_count(parts[i + 2]).value_or(1), 1000);

          // This name is OVITO's, which puts the real part last.
          const bool is_quaternion =
            width == 4 && fold(parts[i]) == "orientation";
          for (std::size_t k = 0; k < width; ++k)
            names.push_back(
              std::string(parts[i] == "Z" ? "element" : parts[i]) +
              (is_quaternion ? std::string{':', "xyzw"[k]} :
               width > 1     ? ':' + std::to_string(k) :
                               ""));
        }
      return names;
    }

    /** Whether @p row begins with an element or its number, and a center. */
    bool
    is_atom(const TableLine &row)
    {
      const Cells cells = row.cells();
      return cells.size() >= 4 && shape_of(row.content()).delimiter != ',' &&
             ((try_count(cells[0]) && try_cell(cells[3])) ||
              (cells[0] >= "A" && cells[0] < "{")) &&
             try_cell(cells[1]);
    }

    /** Name the columns of a frame whose header is its comment. */
    void
    name_xyz_columns(TableLayout &frame, const TableLayout &first)
    {
      frame.names = extended_columns(frame.header.text);
      if (frame.names.empty())
        frame.names = first.names;
      if (!frame.names.empty())
        return;

      const auto count = frame.rows.empty() ? 4 : frame.rows[0].cells().size();
      frame.names      = try_header(frame.header).value_or(Cells());
      const Cells meanings = meanings_of(frame.names);
      if (count > 1 && frame.names.size() + 1 == count &&
          !find_column(meanings, "type"))
        frame.names.insert(frame.names.begin(), "type");

      // "x y z in mm" above a type and a center is prose.
      if (!frame.names.empty() && (count > 4 || (frame.names.size() == 4 &&
                                                 !find_column(meanings, ""))))
        return;

      frame.names             = {"type", "x", "y", "z"};
      frame.names_are_assumed = true;
      while (frame.names.size() < count)
        frame.names.push_back(std::to_string(frame.names.size() + 1));
    }
  } // namespace

  std::optional<SphereTable::Box>
  try_yade_box(const TableLine &line)
  {
    constexpr std::string_view mark = "##PERIODIC::";
    if (line.text.substr(0, mark.size()) != mark)
      return {};
    const std::vector<double> size =
      leading_numbers(line.text.substr(mark.size()));
    if (size.size() != 3)
      return {};
    return SphereTable::Box{
      line.where(),
      {},
      Matrix3({{size[0], 0, 0}, {0, size[1], 0}, {0, 0, size[2]}}),
      /* has_origin = */ false,
      /* is_periodic_in_z = */ true};
  }

  bool
  is_own_table(const Cells &names)
  {
    return names.size() > 15 && names[0] == "time" && names[1] == "sphere";
  }

  void
  keep_last_time(TableLayout &table, Problems &problems)
  {
    const Cells meanings = meanings_of(table.names);
    const auto  id       = find_column(meanings, "id");
    auto        time     = find_column(meanings, "time");
    for (const char *name : {"t", "step"}) // Too vague without an id.
      if (id && !time)
        time = find_column(table.names, name);
    const auto has_time = [&](const TableLine &row) {
      return try_cell(cell_of(row, time.value_or(0), table.delimiter))
        .has_value();
    };
    if (!time || std::none_of(table.rows.begin(), table.rows.end(), has_time))
      return;

    std::map<double, TableLines> rows_at;
    std::set<std::string>        ids;
    for (const TableLine &row : table.rows)
      {
        Cells      cells  = row.cells(table.delimiter);
        const bool is_cut = &row == &table.rows.back() &&
                            cells.size() < table.names.size() &&
                            cells.size() <= *time + 1;
        cells.resize(table.names.size());
        const auto value = is_cut ? std::numeric_limits<double>::infinity() :
                                    try_cell(cells[*time]);
        if (!value)
          return problems.add(row.where() + ": time",
                              cite(cells[*time]) +
                                " is not a number. Correct it.");
        rows_at[*value].push_back(row);
        if (id && !is_cut)
          ids.insert(cells[*id]);
      }

    // Spheres that each appear once are no trajectory, whatever their times.
    const bool appear_once = id ? ids.size() == table.rows.size() :
                                  rows_at.size() == table.rows.size() &&
                                    find_column(meanings, "x") < time;
    if (!is_own_table(table.names) && (rows_at.size() == 1 || appear_once))
      {
        table.is_state = rows_at.size() == 1 && meanings[*time] == "time";
        return;
      }

    table.names[*time] = "time";

    table.rows.clear();
    std::vector<Frame> frames;
    for (auto &[value, rows] : rows_at)
      {
        Frame frame = {table, {}};
        if (!frames.empty() && rows.size() < frames.back().rows.size())
          frame.count = frames.back().rows.size();
        frame.rows = std::move(rows);
        frames.push_back(std::move(frame));
      }
    table = last_whole(std::move(frames), problems);
  }

  std::optional<TableLayout>
  try_dump(const TableLines &lines, Problems &problems)
  {
    // The last line may end in the middle of the word.
    const auto is_item = [&](const TableLine &line) {
      const std::string_view start = trim(line.text).substr(0, 5);
      return start == "ITEM:" ||
             (&line == &lines.back() &&
              std::string_view("ITEM:").substr(0, start.size()) == start);
    };
    auto item = std::find_if(lines.begin(), lines.end(), is_item);
    if (item == lines.end() ||
        !find_column({"TIMESTEP", "TIME", "UNITS", "NUMBER", "BOX", "ATOMS"},
                     cell_of(*item, 1, ' ')))
      return {};
    for (auto title = lines.begin(); title != item; ++title)
      if (!title->cells().empty())
        problems.warn(title->where(), cite(title->text) + " is skipped.");

    std::vector<Frame> frames;
    while (item != lines.end())
      {
        if (frames.empty() || !frames.back().names.empty())
          frames.emplace_back().header = *item;
        Frame          &frame = frames.back();
        const TableLine title = *item;
        const Cells     words = title.cells();
        TableLines      body;
        while (++item != lines.end() && !is_item(*item))
          if (!trim(item->content()).empty())
            body.push_back(*item);

        const std::string kind = cell_of(title, 1, ' ');
        if (kind == "NUMBER" && !body.empty())
          frame.count = try_count(trim(body[0].text));
        else if (kind == "BOX")
          frame.box = try_box(title, body);
        else if (kind == "ATOMS")
          {
            frame.header = title;
            frame.names.assign(words.begin() + 2, words.end());
            frame.rows = std::move(body);
          }
      }
    TableLayout table = last_whole(std::move(frames), problems);

    // LAMMPS writes its atoms in any order.
    if (const auto id = find_column(table.names, "id"))
      {
        std::multimap<double, TableLine> sorted;
        for (const TableLine &row : table.rows)
          sorted.emplace(try_cell(cell_of(row, *id, ' ')).value_or(0), row);
        table.rows.clear();
        for (const auto &[number, row] : sorted)
          table.rows.push_back(row);
      }
    return table;
  }

  std::optional<TableLayout>
  try_xyz(const TableLines &lines, Problems &problems)
  {
    std::vector<Frame> frames;
    auto               line = std::find_if(
      lines.begin(), lines.end(), [](auto &l) { return !l.cells().empty(); });
    while (line != lines.end() && try_count(trim(line->content())))
      {
        Frame &frame = frames.emplace_back();
        frame.count  = try_count(trim(line->content()));
        frame.header = {line->path, line->number + 1, ""};
        if (++line != lines.end() && line->number == frame.header.number)
          frame.header = *line++;
        for (; line != lines.end() && !try_count(trim(line->content())); ++line)
          if (!line->cells().empty())
            frame.rows.push_back(*line);

        // A type that is all that is left of a row is no count.
        if (line != lines.end() && frame.rows.size() < *frame.count &&
            line + 1 == lines.end())
          frame.rows.push_back(*line++);
        name_xyz_columns(frame, frames[0]);
        frame.box = try_lattice(frame.header);
      }
    if (frames.empty())
      return {};

    // A count may also stand above a plain table, whose first row would then
    // pass for the comment.
    const Frame &first       = frames[0];
    const bool   has_comment = first.rows.size() == first.count ||
                             shape_of(first.header.text).numbers < 3;
    const auto n_atoms =
      std::count_if(first.rows.begin(), first.rows.end(), is_atom);
    const bool has_elements =
      n_atoms > 0 && !try_cell(first.rows[0].cells()[0]);
    if (extended_columns(first.header.text).empty() &&
        (!has_comment || n_atoms == 0 ||
         (!has_elements && frames.size() == 1 &&
          static_cast<std::size_t>(n_atoms) < first.rows.size())))
      return {};

    if (first.names_are_assumed && !has_elements)
      problems.warn(first.rows[0].where(),
                    "this is read as XYZ, with the columns type, x, y, z. If "
                    "that is wrong, name them in the line above.");
    return last_whole(std::move(frames), problems);
  }
} // namespace OldroydSpheres::internal
