#pragma once

#include <oldroyd_spheres/output/file.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The two ParaView series: the names of their files in snapshots/, and the
   * lists fields.pvd and spheres.pvd that give each its time.
   */
  class Snapshots
  {
  public:
    /** Touches nothing on disk. */
    explicit Snapshots(Path directory);

    /** The files of both series that exist, relative to the directory. */
    std::vector<Path>
    files() const;

    /** Take up the lists on disk, if any, and drop entries after @p time. */
    void
    open_at(double time);

    bool
    has_reached(double time) const;

    /** Where the next snapshot's files go. */
    Path
    folder() const;

    std::string
    next_fields_stem() const;

    /** Write the @p spheres, and list them with the fields just written. */
    void
    add(double time, const std::string &spheres);

  private:
    void
    write_lists() const;

    struct Entry
    {
      double        time;
      unsigned long number;
    };

    Path               directory;
    std::vector<Entry> entries;
    unsigned long      next_number = 0;
  };
} // namespace OldroydSpheres::internal
