#pragma once

#include <string>

namespace OldroydSpheres
{
  /** The release number, such as "0.1.0". */
  std::string
  version();
} // namespace OldroydSpheres
