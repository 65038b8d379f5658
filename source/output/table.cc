#include <oldroyd_spheres/output/table.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    std::optional<double>
    time_of_row(const std::string &line)
    {
      double time = 0;
      if (std::from_chars(line.data(), line.data() + line.size(), time).ec !=
          std::errc())
        return std::nullopt;
      return time;
    }

    bool
    lacks_columns(const std::string &row, const std::string &header)
    {
      return row.back() == ',' ||
             std::count(row.begin(), row.end(), ',') <
               std::count(header.begin(), header.end(), ',');
    }

    /** The rows of one time, and the byte at which they end. */
    struct Step
    {
      double        time   = -std::numeric_limits<double>::infinity();
      std::size_t   n_rows = 0;
      std::uint64_t end    = 0;
    };
  } // namespace


  Table::Table(Path path, std::string header, const std::size_t rows_per_step)
    : path(std::move(path))
    , header(std::move(header))
    , rows_per_step(rows_per_step)
  {
  }


  void
  Table::check_columns() const
  {
    if (std::filesystem::exists(path) &&
        !file_starts_like(path, header + '\n') &&
        !file_starts_like(path, header + "\r\n"))
      throw std::runtime_error(path.string() +
                               ": cannot resume, as this run's columns differ "
                               "from the file's. They are " +
                               header +
                               ". Move the file away to start a new table.");
  }


  bool
  Table::open_at(const double time)
  {
    file.emplace(path, File::Mode::update);

    // The cut goes by time and not by a saved length, so that it is still
    // right after someone has thinned the table out. A last line without its
    // line end sets eof, and is not kept. An editor may have added that end.
    std::ifstream in(path, std::ios::binary);
    std::string   line;
    Step          earlier, last;
    for (std::uint64_t end = 0; std::getline(in, line) && !in.eof();)
      {
        const bool is_header = end == 0;
        end += line.size() + 1;

        const std::optional<double> row_time = time_of_row(line);
        if (is_header)
          earlier.end = last.end = end;
        else if (!row_time)
          continue;
        else if (*row_time > time ||
                 (in.peek() == EOF && lacks_columns(line, header)))
          break;
        else if (*row_time == last.time)
          last = {last.time, last.n_rows + 1, end};
        else
          earlier = std::exchange(last, {*row_time, 1, end});
      }
    if (!in.is_open() || in.bad())
      throw std::runtime_error(path.string() + ": cannot read the table.");

    const Step &kept = last.n_rows < rows_per_step ? earlier : last;
    size             = kept.end;
    last_time        = kept.time;
    file->resize(size);
    if (size == 0)
      {
        file->write(0, header + '\n');
        size = header.size() + 1;
      }
    file->sync();
    return last_time == time;
  }


  void
  Table::add(const double time, const std::string &rows)
  {
    if (time <= last_time)
      return;
    try
      {
        file.value().write(size, rows);
      }
    catch (const std::exception &)
      {
        // A full disk may have taken half a row.
        file.value().resize(size);
        throw;
      }
    size += rows.size();
    last_time = time;
  }


  void
  Table::sync() const
  {
    file.value().sync();
  }
} // namespace OldroydSpheres::internal
