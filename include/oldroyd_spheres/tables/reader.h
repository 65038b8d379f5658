#pragma once

#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/sphere_table.h>
#include <oldroyd_spheres/parameters/text_file.h>

namespace OldroydSpheres::internal
{
  /** Read a table in any of the forms that doc/tables.md lists. */
  SphereTable
  parse_sphere_table(const TextFile &file, Problems &problems);
} // namespace OldroydSpheres::internal
