#include <oldroyd_spheres/base/outline.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  Outline::Outline(std::vector<Vector3> points, const unsigned int along)
    : corners(std::move(points))
    , arcs{0}
  {
    axis[along] = 1;
    for (unsigned int n = 0; n < corners.size(); ++n)
      arcs.push_back(arcs.back() +
                     (corners[(n + 1) % corners.size()] - corners[n]).norm());
  }


  unsigned int
  Outline::edge_at(const double arc) const
  {
    return std::upper_bound(
             arcs.begin() + 1, arcs.end() - 1, std::fmod(arc, length())) -
           arcs.begin() - 1;
  }


  Vector3
  Outline::tangent(const unsigned int edge) const
  {
    const Vector3 side = corners[(edge + 1) % corners.size()] - corners[edge];
    return side / side.norm();
  }


  Vector3
  Outline::place(const double arc) const
  {
    const unsigned int edge = edge_at(arc);
    return corners[edge] +
           (std::fmod(arc, length()) - arcs[edge]) * tangent(edge);
  }


  Vector3
  Outline::normal(const double arc) const
  {
    return cross_product_3d(axis, tangent(edge_at(arc)));
  }


  std::vector<double>
  Outline::sharp_corners() const
  {
    // The slack gives the same answer at all corners of a regular polygon.
    const double least_cosine = std::cos(sharp_turn) - 1e-4;

    std::vector<double> sharp;
    for (unsigned int n = 0; n < corners.size(); ++n)
      if (tangent(n) * tangent((n > 0 ? n : corners.size()) - 1) < least_cosine)
        sharp.push_back(arcs[n]);
    return sharp;
  }
} // namespace OldroydSpheres::internal
