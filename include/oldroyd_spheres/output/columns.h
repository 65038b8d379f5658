#pragma once

#include <oldroyd_spheres/output/flow_row.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <string>
#include <vector>

// The text of the tables. Rows end in a newline; headers do not.

namespace OldroydSpheres::internal
{
  /** Throws an InputError for a name that is taken or would need quoting. */
  std::string
  flow_header(const std::vector<std::string> &extra_columns);

  std::string
  flow_row(const FlowRow &row, const std::vector<double> &extra_values);

  std::string
  spheres_header();

  std::string
  sphere_rows(double time, const std::vector<Sphere> &spheres);

  struct ObstacleLoad
  {
    Vector3 force;
    double  torque; ///< About the cylinder's axis.
  };

  inline constexpr const char *obstacles_header = "time,obstacle,fx,fy,fz,ty";

  std::string
  obstacle_rows(double time, const std::vector<ObstacleLoad> &loads);

  /** The means over one plane of nodes. */
  struct ProfileRow
  {
    double z, volume_fraction, velocity, shear_stress, n1, n2;
  };

  inline constexpr const char *profiles_header =
    "time,z,volume_fraction,velocity,shear_stress,n1,n2";

  std::string
  profile_rows(double time, const std::vector<ProfileRow> &rows);
} // namespace OldroydSpheres::internal
