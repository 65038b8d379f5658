#pragma once

// Each kind of file says in its own way which lines are the spheres, and what
// their columns are called. These functions find that out, and report every
// line that they had to guess about.

#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/sphere_table.h>
#include <oldroyd_spheres/tables/row.h>

#include <optional>

namespace OldroydSpheres::internal
{
  struct TableLayout
  {
    /** The line that names the columns, or else the first row. */
    TableLine header;

    /** An empty name stands for a row's label. */
    Cells names;
    bool  names_are_assumed = false;

    TableLines rows;
    char       delimiter = ' ';

    /** Whether this is a simulation's state, so that its velocities count. */
    bool is_state = false;

    std::optional<SphereTable::Box> box;
  };

  /** Titles, a header and rows, as in a CSV file. No line is blank. */
  TableLayout
  lay_out_plain(const TableLines &lines, Problems &problems);

  /** Drop all rows but those of the last time, if the table has times. */
  void
  keep_last_time(TableLayout &table, Problems &problems);

  /** The last frame, if the @p lines are a dump of LAMMPS. */
  std::optional<TableLayout>
  try_dump(const TableLines &lines, Problems &problems);

  /** The last frame, if the @p lines are XYZ or extended XYZ. */
  std::optional<TableLayout>
  try_xyz(const TableLines &lines, Problems &problems);

  /** The box of a packing from Yade, which its first line gives. */
  std::optional<SphereTable::Box>
  try_yade_box(const TableLine &line);

  /** Whether the @p names are those of this program's spheres.csv. */
  bool
  is_own_table(const Cells &names);
} // namespace OldroydSpheres::internal
