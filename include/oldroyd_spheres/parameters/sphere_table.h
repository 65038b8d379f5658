#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/base/vector3.h>

#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The columns of Spheres/File. One that the table lacks is empty. */
  struct SphereTable
  {
    std::vector<Vector3>    centers;
    std::vector<double>     radii;
    std::vector<Vector3>    semi_axes;
    std::vector<Quaternion> orientations;
    std::vector<double>     densities;
    std::vector<Vector3>    velocities;
    std::vector<Vector3>    angular_velocities;

    /** Like "spheres.csv:7", for each sphere. */
    std::vector<std::string> origins;

    /** Scaled coordinates s stand for the point origin + s * edges. */
    struct Box
    {
      std::string where;
      Vector3     origin           = {};
      Matrix3     edges            = {};
      bool        has_origin       = true; ///< Or else it is taken as zero.
      bool        is_periodic_in_z = false;
    };

    /** That of the program which wrote the file. */
    std::optional<Box> box;
  };
} // namespace OldroydSpheres::internal
