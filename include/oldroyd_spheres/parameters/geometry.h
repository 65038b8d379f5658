#pragma once

// Whether the cells fit the box.

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/parameters/settings.h>

namespace OldroydSpheres::internal
{
  /** What is unknown because of a problem is NaN. */
  Parameters::Domain
  read_domain(Settings &settings);
} // namespace OldroydSpheres::internal
