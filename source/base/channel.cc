#include <oldroyd_spheres/base/channel.h>
#include <oldroyd_spheres/base/ellipsoid.h>

#include <boost/math/special_functions/ellint_2.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace OldroydSpheres::internal
{
  namespace
  {
    double
    clearance_in_polygon(const Vector3 &p, const std::vector<Vector3> &corners)
    {
      // A ray toward +y crosses an odd number of edges if it starts inside.
      double distance  = std::numeric_limits<double>::infinity();
      bool   is_inside = false;
      for (unsigned int n = 0; n < corners.size(); ++n)
        {
          const Vector3 &a = corners[n], &b = corners[(n + 1) % corners.size()];
          distance = std::min(distance, distance_to_edge(p, a, b));
          if ((a[2] > p[2]) != (b[2] > p[2]) &&
              p[1] < a[1] + (p[2] - a[2]) / (b[2] - a[2]) * (b[1] - a[1]))
            is_inside = !is_inside;
        }
      return is_inside ? distance : -distance;
    }

    /** center + cos(t) first + sin(t) second */
    std::vector<Vector3>
    points_on_ellipse(const Vector3     &center,
                      const Vector3     &first,
                      const Vector3     &second,
                      const unsigned int count)
    {
      std::vector<Vector3> points;
      for (unsigned int n = 0; n < count; ++n)
        points.push_back(center + std::cos(2 * pi * n / count) * first +
                         std::sin(2 * pi * n / count) * second);
      return points;
    }
  } // namespace


  double
  signed_area(const std::vector<Vector3> &corners)
  {
    double area = 0;
    for (unsigned int n = 0; n < corners.size(); ++n)
      area +=
        cross_product_3d(corners[n], corners[(n + 1) % corners.size()])[0] / 2;
    return area;
  }


  double
  distance_to_edge(const Vector3 &point, const Vector3 &a, const Vector3 &b)
  {
    const double share =
      std::clamp((point - a) * (b - a) / (b - a).norm_square(), 0., 1.);
    return (point - a - share * (b - a)).norm();
  }


  double
  Channel::area() const
  {
    return corners.empty() ? (is_ellipse ? pi / 4 : 1) * size[1] * size[2] :
                             signed_area(corners);
  }


  double
  Channel::volume() const
  {
    double volume = size[0] * area();
    for (const Ball &cylinder : cylinders)
      volume -= pi * cylinder.radius * cylinder.radius * size[1];
    return volume;
  }


  double
  Channel::perimeter() const
  {
    if (!is_ellipse)
      return Outline(corners, 0).length();
    const auto [shorter, longer] = std::minmax(size[1], size[2]);
    return 2 * longer *
           boost::math::ellint_2(std::sqrt(1 - std::pow(shorter / longer, 2)));
  }


  Vector3
  Channel::periods() const
  {
    return Vector3(
      {size[0], size[1] + (is_duct() ? 2 * size.norm() : 0), size[2]});
  }


  double
  Channel::clearance(const Vector3 &point) const
  {
    const Vector3 in_section({0, point[1], point[2]});
    if (is_ellipse)
      return Ellipsoid(Vector3({size[1], size[1], size[2]}) / 2, {1, 0, 0, 0})
        .depth(in_section);
    if (!corners.empty())
      return clearance_in_polygon(in_section, corners);

    double least = std::numeric_limits<double>::infinity();
    for (const auto &[center, radius] : cylinders)
      least = std::min(least,
                       std::hypot(std::remainder(point[0] - center[0], size[0]),
                                  point[2] - center[2]) -
                         radius);
    return least;
  }


  std::vector<Outline>
  Channel::outlines(const unsigned int n_corners) const
  {
    const Vector3 x({1, 0, 0}), y({0, 1, 0}), z({0, 0, 1});

    std::vector<Outline> all;
    if (is_duct())
      all.emplace_back(
        is_ellipse ?
          points_on_ellipse({}, size[1] / 2 * y, size[2] / 2 * z, n_corners) :
          corners,
        axis());
    for (const auto &[center, radius] : cylinders)
      all.emplace_back(
        points_on_ellipse(center, radius * x, radius * z, n_corners), axis());
    return all;
  }
} // namespace OldroydSpheres::internal
