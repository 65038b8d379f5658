#pragma once

#include <oldroyd_spheres/parameters/input.h>

namespace OldroydSpheres::internal
{
  /** The program's own generalized Newtonian models, by name. */
  std::map<std::string, ModelDeclaration::Viscosity>
  known_viscosity_laws();
} // namespace OldroydSpheres::internal
