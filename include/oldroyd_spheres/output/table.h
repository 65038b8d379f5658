#pragma once

#include <oldroyd_spheres/output/file.h>

#include <limits>
#include <optional>
#include <string>

namespace OldroydSpheres::internal
{
  /** A CSV file that grows by whole steps. Each row starts with its time. */
  class Table
  {
  public:
    /** Touches nothing on disk. The @p header has no line end. */
    Table(Path path, std::string header, std::size_t rows_per_step);

    /** Throw if the file is there but has other columns. */
    void
    check_columns() const;

    /**
     * Open or create the file, and drop all rows after @p time and any part of
     * a step at its end. Returns whether the last step is now at that time.
     */
    bool
    open_at(double time);

    /** Append the @p rows for a @p time, unless the table has reached it. */
    void
    add(double time, const std::string &rows);

    void
    sync() const;

  private:
    Path                path;
    std::string         header;
    std::size_t         rows_per_step;
    std::optional<File> file;
    std::uint64_t       size      = 0;
    double              last_time = -std::numeric_limits<double>::infinity();
  };
} // namespace OldroydSpheres::internal
