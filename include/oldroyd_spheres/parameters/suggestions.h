#pragma once

// A name that is not known gets a suggestion only if it is a slip of the pen,
// or another word for the same thing. Any other would lead to other physics.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The one of the @p candidates that @p name stands for, if there is one. */
  std::optional<std::string>
  suggestion_for(std::string_view                name,
                 const std::vector<std::string> &candidates);

  /** Like ` Did you mean "Size"?`, or "". */
  std::string
  did_you_mean(const std::optional<std::string> &suggestion);
} // namespace OldroydSpheres::internal
