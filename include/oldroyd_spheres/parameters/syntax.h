#pragma once

// The three ways to give values: the .prm and JSON formats of deal.II's
// ParameterHandler, and --set. ParameterHandler's own readers stop at the first
// problem, demand the declared letter case and forget where a value came from.

#include <oldroyd_spheres/parameters/settings.h>
#include <oldroyd_spheres/parameters/text_file.h>

#include <string>

namespace OldroydSpheres::internal
{
  /** Read a .prm or JSON file and those that it includes. Collective. */
  void
  parse_file(const TextFile &file, Settings &settings, MPI_Comm communicator);

  void
  parse_json(const TextFile &file, Settings &settings);

  /** Read "Section/Key=value". */
  void
  parse_override(const std::string &text, Settings &settings);
} // namespace OldroydSpheres::internal
