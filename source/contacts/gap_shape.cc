#include <oldroyd_spheres/contacts/gap_shape.h>

namespace OldroydSpheres::internal
{
  GapShape::GapShape(const NearPair  &pair,
                     const Bodies    &spheres,
                     const Enclosure &enclosure)
    : normal(pair.normal)
  {
    const Ellipsoid &shape = spheres[pair.second].shape;
    const Matrix3    own   = shape.curvature(normal);
    Matrix3          other = pair.has_wall() ?
                               enclosure.wall(pair.first).curvature(normal) :
                               spheres[pair.first].shape.curvature(normal);

    // A hollow wall that fits the body would leave the gap no curvature. But
    // the film ends with the body, which bounds how much of the wall's can
    // count.
    constexpr double closest_fit = 0.75;
    if (trace(other) < 0)
      other *= std::min(
        1., -closest_fit / trace(other * shape.radii_of_curvature(normal)));

    const Matrix3 K = own + other;
    share_of_second = trace(own) / trace(K);

    const Vector3 t = across(normal), s = cross_product_3d(normal, t);
    const double  half_difference = (t * K * t - s * K * s) / 2,
                 mixed            = t * K * s;
    const double angle            = std::atan2(mixed, half_difference) / 2;
    directions[0]                 = std::cos(angle) * t + std::sin(angle) * s;
    directions[1]                 = cross_product_3d(normal, directions[0]);
    for (unsigned int i = 0; i < 2; ++i)
      k[i] = directions[i] * K * directions[i];
  }


  double
  GapShape::reduced_radius() const
  {
    return std::sqrt(2 / ((k[0] + k[1]) * std::sqrt(k[0] * k[1])));
  }


  double
  GapShape::second_radius() const
  {
    return reduced_radius() / share_of_second;
  }


  Matrix6
  GapShape::weights_over(const double R) const
  {
    // The film's area grows as this. To roll along x_i, the bodies need a
    // pressure in proportion to x_i / (3 k_i + 2 k_j), by Reynolds's equation.
    const double area    = 1 / (R * std::sqrt(k[0] * k[1]));
    Matrix3      linear  = reduced_radius() / R * outer_product(normal, normal);
    Matrix3      angular = area * outer_product(normal, normal);
    for (unsigned int i = 0, j = 1; i < 2; ++i, --j)
      {
        const Matrix3 along_j = outer_product(directions[j], directions[j]);
        linear += std::sqrt(area) * along_j;
        angular +=
          std::sqrt(5 * area / ((3 * k[i] + 2 * k[j]) * k[i])) / R * along_j;
      }
    return block_diagonal(linear, angular);
  }
} // namespace OldroydSpheres::internal
