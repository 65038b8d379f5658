#include <oldroyd_spheres/discretization/row_values.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  Vector3
  RowValues::slope(const NodeIndex &row) const
  {
    const auto value = [&](const int j, const int k) {
      return (*this)[lattice.wrap({0, j, k})];
    };
    const int j = row[1], k = row[2], below = std::max(k - 1, 0),
              above = std::min(k + 1, lattice.nz);
    return Vector3(
      {0,
       (value(j + 1, k) - value(j - 1, k)) / (2 * lattice.h),
       (value(j, above) - value(j, below)) / ((above - below) * lattice.h)});
  }


  double
  RowValues::at(const Vector3 &point) const
  {
    const Vector3 c = lattice.coordinates(point);
    const double  y = width > 1 ? c[1] : 0;
    const int     j = int(std::floor(y)),
              k     = std::clamp(int(c[2]), 0, lattice.nz - 1);

    const auto on_plane = [&](const int plane) {
      return (j + 1 - y) * (*this)[lattice.wrap({0, j, plane})] +
             (y - j) * (*this)[lattice.wrap({0, j + 1, plane})];
    };
    return on_plane(k) + (c[2] - k) * (on_plane(k + 1) - on_plane(k));
  }
} // namespace OldroydSpheres::internal
