#pragma once

// The three ways to give values: a .prm file, JSON and --set. Each only finds
// the keys, their texts and their lines, and hands them to Settings::assign().
// ParameterHandler::parse_input() would stop at the first problem, demand the
// declared spelling, and forget the lines that later checks must name.

#include <oldroyd_spheres/parameters/settings.h>
#include <oldroyd_spheres/parameters/text_file.h>

#include <functional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** Opens the first of some paths that exists, or throws BadText. */
  using FileOpener = std::function<TextFile(const std::vector<std::string> &)>;

  /** Read Settings::file and the files that it includes. */
  void
  read_parameter_file(Settings &prm, const FileOpener &open);

  void
  read_json(const TextFile &file, Settings &prm);

  /** Read "Section/Key=value". */
  void
  read_override(const std::string &text, Settings &prm);
} // namespace OldroydSpheres::internal
