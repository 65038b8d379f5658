#include <oldroyd_spheres/coupling/point_rules.h>

#include <numeric>

namespace OldroydSpheres::internal
{

  SpherePoints
  on_surface(const std::vector<Vector3> &points, const double h)
  {
    SpherePoints result{points, {}, std::vector<unsigned int>(points.size())};
    for (Vector3 &arm : result.arms)
      arm *= h;
    std::iota(result.labels.begin(), result.labels.end(), 0);
    return result;
  }

  double
  plain_mobility_with(const double mass_coefficient)
  {
    return 1 / (1 / plain_mobility + mass_coefficient);
  }


  double
  PointRule::point_spacing(const Parameters::Method &method)
  {
    return method.point_spacing.value_or(
      method.coupling == Parameters::Method::Coupling::published ? 1.7 : 1.5);
  }


  std::unique_ptr<PointRule>
  PointRule::create(const Parameters &parameters, const Lattice &lattice)
  {
    const double spacing = point_spacing(parameters.method);
    if (parameters.method.coupling == Parameters::Method::Coupling::published)
      return make_published_points(parameters.spheres, lattice, spacing);
    return with_ellipsoids(
      make_true_size_points(parameters.spheres, lattice, spacing),
      parameters.spheres,
      lattice,
      spacing);
  }
} // namespace OldroydSpheres::internal
