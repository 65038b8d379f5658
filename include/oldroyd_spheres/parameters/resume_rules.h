#pragma once

#include <oldroyd_spheres/parameters/input.h>

#include <map>
#include <string>
#include <vector>

namespace OldroydSpheres
{
  /**
   * Compare @p input with the Input::settings that a checkpoint has @p saved.
   * Throws an InputError that names each key by which the mesh, model, sphere
   * set, scheme, coupling or point spacing has changed. Otherwise returns a
   * line for each change, like "Time/End time: 1 -> 2".
   */
  std::vector<std::string>
  check_resume(const std::map<std::string, std::string> &saved,
               const Input                              &input);
} // namespace OldroydSpheres
