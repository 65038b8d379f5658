#include <oldroyd_spheres/base/unit_flows.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  Vector3
  PlanarFlow::velocity(const Vector3 &point) const
  {
    const double a =
                   std::remainder(point[across] / h, n_across) + n_across / 2.,
                 z = point[2] / h + nz / 2.;
    const int i = int(a), k = std::clamp(int(z), 0, nz - 1);

    const auto on_plane = [&](const int plane) {
      return (i + 1 - a) * values[plane * n_across + i % n_across] +
             (a - i) * values[plane * n_across + (i + 1) % n_across];
    };
    return (k + 1 - z) * on_plane(k) + (z - k) * on_plane(k + 1);
  }


  Matrix3
  PlanarFlow::gradient(const Vector3 &point) const
  {
    Matrix3 columns;
    for (const unsigned int d : {across, 2U})
      {
        Vector3 step;
        step[d]    = h / 2;
        columns[d] = (velocity(point + step) - velocity(point - step)) / h;
      }
    return transpose(columns);
  }


  Matrix3
  PlanarFlow::gradient_at_wall(const Vector3 &point,
                               const Vector3 &normal) const
  {
    return 2.5 * gradient(point + 1.5 * h * normal) -
           1.5 * gradient(point + 2.5 * h * normal);
  }
} // namespace OldroydSpheres::internal
