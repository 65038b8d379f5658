#pragma once

#include <oldroyd_spheres/parameters/text_file.h>
#include <oldroyd_spheres/tables/shapes.h>

namespace OldroydSpheres::internal
{
  /** Read a table in any of the forms that doc/tables.md lists. */
  SphereTable
  parse_sphere_table(const TextFile  &file,
                     Problems        &problems,
                     const ShapeKeys &keys = {});
} // namespace OldroydSpheres::internal
