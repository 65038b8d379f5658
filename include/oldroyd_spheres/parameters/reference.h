#pragma once

// The texts that are written from the declarations of the keys. input.h
// declares another, default_parameter_file().

#include <oldroyd_spheres/parameters/input.h>

#include <map>
#include <string>
#include <vector>

namespace OldroydSpheres
{
  /** Every key with its unit and default, in Markdown: doc/parameters.md. */
  std::string
  parameter_reference(const std::vector<ModelDeclaration> &added_models = {});

  namespace internal
  {
    /** Input::resolved_text, given Input::settings. */
    std::string
    resolved_parameter_file(std::map<std::string, std::string>   settings,
                            const std::vector<ModelDeclaration> &added_models);
  } // namespace internal
} // namespace OldroydSpheres
