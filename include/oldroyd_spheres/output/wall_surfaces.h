#pragma once

#include <oldroyd_spheres/base/channel.h>

#include <string>
#include <string_view>

namespace OldroydSpheres::internal
{
  /** Every file of wall_surfaces() starts so, and a user's own does not. */
  inline constexpr std::string_view walls_signature =
    "<?xml version=\"1.0\"?>\n<!-- The walls of a run of oldroyd_spheres. "
    "-->\n";

  /** The text of a .vtu file with a duct's wall or the cylinders, over one
   * period. */
  std::string
  wall_surfaces(const Channel &channel);
} // namespace OldroydSpheres::internal
