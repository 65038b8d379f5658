#include <oldroyd_spheres/coupling/cubed_surface.h>

#include <algorithm>
#include <array>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * The face around the semi-axis @p a ends where the normal has turned by 45
     * degrees toward @p b. Cut the arc across it into equal parts, and give the
     * slope of each middle on the unit circle.
     */
    std::vector<double>
    slopes_across(const double a,
                  const double b,
                  const double spacing,
                  const int    least)
    {
      constexpr int                     n_samples = 64;
      const double                      step = std::atan(b / a) / n_samples;
      std::array<double, n_samples + 1> arcs = {};
      for (int i = 0; i < n_samples; ++i)
        arcs[i + 1] =
          arcs[i] + step * std::hypot(a * std::sin((i + 0.5) * step),
                                      b * std::cos((i + 0.5) * step));

      // A face narrows toward its sides, which makes up for a longer arc.
      const double narrowing = std::sqrt(4 * pi / 6) / (pi / 2);
      const int    n         = std::max(
        least, int(std::lround(2 * narrowing * arcs.back() / spacing)));

      std::vector<double> slopes;
      for (int i = 0; i < n; ++i)
        {
          const double place = (2. * i + 1 - n) / n,
                       arc   = std::abs(place) * arcs.back();
          const auto   above = std::upper_bound(arcs.begin(), arcs.end(), arc);
          const double samples = double(above - arcs.begin()) -
                                 (*above - arc) / (*above - *(above - 1));
          slopes.push_back(std::copysign(std::tan(samples * step), place));
        }
      return slopes;
    }
  } // namespace


  std::vector<Vector3>
  cubed_ellipsoid(const Vector3 &semi_axes,
                  const double   spacing,
                  const int      least_per_edge)
  {
    std::vector<Vector3> points;
    for (unsigned int axis = 0; axis < 3; ++axis)
      {
        const unsigned int        j = (axis + 1) % 3, k = (axis + 2) % 3;
        const std::vector<double> along_j = slopes_across(semi_axes[axis],
                                                          semi_axes[j],
                                                          spacing,
                                                          least_per_edge),
                                  along_k = slopes_across(semi_axes[axis],
                                                          semi_axes[k],
                                                          spacing,
                                                          least_per_edge);
        for (const double side : {-1, 1})
          for (const double p : along_j)
            for (const double q : along_k)
              {
                Vector3 &point = points.emplace_back();
                point[axis]    = side;
                point[j]       = p;
                point[k]       = q;
                point /= point.norm();
              }
      }
    return points;
  }
} // namespace OldroydSpheres::internal
