#pragma once

// Each program has its own names for an ellipsoid's sizes and orientation, and
// some give one name different meanings. What is not defined is refused.

#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/sphere_table.h>
#include <oldroyd_spheres/tables/row.h>

#include <map>

namespace OldroydSpheres::internal
{
  /** The numbers of a row, by the meanings of their columns. */
  using RowValues = std::map<std::string, double>;

  /** What the keys say of the shapes, so that a table need not. */
  struct ShapeKeys
  {
    bool has_semi_axes = false, has_orientations = false;
  };

  /** The columns of one table that give the bodies' shapes. */
  class ShapeColumns
  {
  public:
    /** Corrects those @p meanings that depend on which program wrote them. */
    ShapeColumns(const Cells &names, Cells &meanings);

    /** Refuse, or warn of, each guess that these columns would take. */
    void
    review(const ShapeKeys   &keys,
           const std::string &where,
           Problems          &problems) const;

    /** Whether a column that is not read seems to hold a shape. */
    bool
    suggests_shape(const std::string &name) const;

    /** Add a row's shape and orientation. Throws BadText. */
    void
    add_shape(const Cells &cells, RowValues values, SphereTable &table) const;

    /** Call it after the last row. */
    void
    finish(SphereTable &table) const;

  private:
    bool
    has(const std::string &meaning) const;

    /** The columns that are not read, and for which the @p test holds. */
    template <typename Test>
    std::string
    cite_unread(const Test &test) const;

    Vector3
    lethe_semi_axes(const Cells &cells) const;

    const Cells &names, &meanings;
    Cells        bare;
    bool         is_liggghts = false;
  };
} // namespace OldroydSpheres::internal
