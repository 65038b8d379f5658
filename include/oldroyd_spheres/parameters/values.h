#pragma once

// The value of a key as a C++ type. Each function checks the text against the
// key's declaration and records its canonical spelling. After a problem, which
// it reports, it returns NaN or an empty result. Comparisons with NaN are
// false, so one mistake does not set off the checks that depend on it.

#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/parameters/settings.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  double
  read_number(Settings &settings, const std::string &path);

  /** Empty for the key's word, `auto` or `none`. */
  std::optional<double>
  read_optional_number(Settings &settings, const std::string &path);

  /** One of the key's words, in its declared spelling. */
  std::string
  read_word(Settings &settings, const std::string &path);

  std::string
  read_path(Settings &settings, const std::string &path);

  Vector3
  read_vector(Settings &settings, const std::string &path);

  std::function<double(double)>
  read_expression(Settings &settings, const std::string &path);

  /** In these two lists, an empty element stands for `auto`. */
  std::vector<std::optional<double>>
  read_numbers(Settings &settings, const std::string &path);

  std::vector<std::optional<Vector3>>
  read_vectors(Settings &settings, const std::string &path);

  std::vector<std::string>
  read_words(Settings &settings, const std::string &path);

  /** "x, y, z", to be read back exactly. */
  std::string
  spell(const Vector3 &vector);
} // namespace OldroydSpheres::internal
