#include <oldroyd_spheres/output/table.h>

#include <charconv>
#include <fstream>
#include <stdexcept>
#include <utility>

namespace OldroydSpheres::internal
{
  Table::Table(Path path, std::string header)
    : path(std::move(path))
    , header(std::move(header))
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
    // line end sets eof, and is not kept.
    std::ifstream in(path, std::ios::binary);
    std::string   line;
    for (std::uint64_t end = 0; std::getline(in, line) && !in.eof();)
      {
        const bool is_header = end == 0;
        end += line.size() + 1;

        double     row_time = 0;
        const bool is_row =
          std::from_chars(line.data(), line.data() + line.size(), row_time)
            .ec == std::errc();
        if (is_row && row_time > time)
          break;
        if (is_row)
          last_time = row_time;
        if (is_row || is_header)
          size = end;
      }
    if (!in.is_open() || in.bad())
      throw std::runtime_error(path.string() + ": cannot read the table.");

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
