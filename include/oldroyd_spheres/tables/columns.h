#pragma once

// What the names in a table's header mean.

#include <oldroyd_spheres/tables/row.h>

#include <optional>
#include <string>

namespace OldroydSpheres::internal
{
  /**
   * For each of the @p names, one of x, y, z, xs, ys, zs (shares of a box),
   * radius, diameter, a, b, c (semi-axes), da, db, dc (diameters along them),
   * qw, qx, qy, qz, density, vx, vy, vz, wx, wy, wz, time, id and type. It is
   * empty for a column that is unknown, or that a better one makes needless.
   */
  Cells
  meanings_of(const Cells &names);

  /** "Points:0" becomes "points0", and "3:Radius/mm" becomes "radius". */
  std::string
  bare_name(const std::string &name);

  /** The position of @p name among the @p names. */
  std::optional<std::size_t>
  find_column(const Cells &names, const std::string &name);

  /** Whether the @p names include three for the center. */
  bool
  has_center(const Cells &names);

  /** The names in @p line, which may be a comment, if they include a center. */
  std::optional<Cells>
  try_header(const TableLine &line);
} // namespace OldroydSpheres::internal
