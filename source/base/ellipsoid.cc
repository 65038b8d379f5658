#include <oldroyd_spheres/base/ellipsoid.h>

#include <boost/math/quaternion.hpp>

#include <limits>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Solves with a tensor that acts across the unit vector @p n alone. */
    Matrix3
    inverse_across(const Matrix3 &tensor, const Vector3 &n)
    {
      const double  size  = trace(tensor);
      const Matrix3 along = outer_product(n, n);
      return (invert(tensor / size + along) - along) / size;
    }

    Vector3
    direction_of(const Vector3 &v)
    {
      return v.norm() > 0 ? v / v.norm() : Vector3({0, 0, 1});
    }
  } // namespace


  Matrix3
  rotation_of(const Quaternion &q)
  {
    const Matrix3 V = cross_matrix(Vector3({q[1], q[2], q[3]}));
    return unit_matrix() + 2 * q[0] * V + 2 * V * V;
  }


  Quaternion
  turned(const Quaternion &q, const Vector3 &rotation)
  {
    using Turn  = boost::math::quaternion<double>;
    Turn result = exp(Turn(0, rotation[0], rotation[1], rotation[2]) / 2.) *
                  Turn(q[0], q[1], q[2], q[3]);
    result /= abs(result);
    return {result.R_component_1(),
            result.R_component_2(),
            result.R_component_3(),
            result.R_component_4()};
  }


  Ellipsoid::Ellipsoid(const Vector3 &semi_axes, const Quaternion &orientation)
    : semi_axes(semi_axes)
  {
    if (!is_round())
      axes = rotation_of(orientation);
  }


  double
  Ellipsoid::mean_radius() const
  {
    return semi_axes[0] * std::cbrt(semi_axes[1] / semi_axes[0] *
                                    (semi_axes[2] / semi_axes[0]));
  }


  Ellipsoid
  Ellipsoid::grown(const double length) const
  {
    Ellipsoid result = *this;
    result.semi_axes += Vector3({length, length, length});
    return result;
  }


  Matrix3
  Ellipsoid::squared() const
  {
    Matrix3 stretched;
    for (unsigned int i = 0; i < 3; ++i)
      stretched[i] = schur_product(axes[i], semi_axes);
    return stretched * transpose(stretched);
  }


  Matrix3
  Ellipsoid::second_moment() const
  {
    return volume() / 5 * squared();
  }


  Matrix3
  Ellipsoid::inertia() const
  {
    const Matrix3 J = second_moment();
    return trace(J) * unit_matrix() - J;
  }


  Vector3
  Ellipsoid::spin_in(const Matrix3 &gradient) const
  {
    // It has the angular momentum of the fluid that it replaces.
    const Matrix3 J = squared() / semi_axes.norm_square();
    const Matrix3 M = gradient * J;
    return invert(unit_matrix() - J) *
           Vector3({M[2][1] - M[1][2], M[0][2] - M[2][0], M[1][0] - M[0][1]});
  }


  Vector3
  Ellipsoid::reach(const Vector3 &n) const
  {
    if (is_round())
      return semi_axes[0] * n;
    const Vector3 on_unit_sphere =
      direction_of(schur_product(n * axes, semi_axes));
    return axes * schur_product(on_unit_sphere, semi_axes);
  }


  Matrix3
  Ellipsoid::radii_of_curvature(const Vector3 &n) const
  {
    const Vector3 point = reach(n);
    return (squared() - outer_product(point, point)) / (point * n);
  }


  Matrix3
  Ellipsoid::curvature(const Vector3 &n) const
  {
    return is_round() ? (unit_matrix() - outer_product(n, n)) / semi_axes[0] :
                        inverse_across(radii_of_curvature(n), n);
  }


  double
  Ellipsoid::depth_if_not_round(const Vector3 &r) const
  {
    // The surface is at s = 1, and this is (1 - s) / |grad s|.
    const Vector3 own = r * axes;
    Vector3       scaled, slope;
    for (unsigned int d = 0; d < 3; ++d)
      {
        scaled[d] = own[d] / semi_axes[d];
        slope[d]  = scaled[d] / semi_axes[d];
      }
    const double s = scaled.norm();
    return s > 0 ? (1 - s) * s / slope.norm() : least_radius();
  }


  Gap
  gap_between(const Ellipsoid &first,
              const Ellipsoid &second,
              const Vector3   &separation)
  {
    if (first.is_round() && second.is_round())
      return {direction_of(separation),
              separation.norm() - (first.semi_axes[0] + second.semi_axes[0])};

    // Two planes with the normal n touch the bodies. The gap is the widest that
    // they can leave, and Newton's method finds it.
    const auto between = [&](const Vector3 &n) {
      return separation - first.reach(n) - second.reach(n);
    };
    const Matrix3 both = first.squared() / first.least_radius() +
                         second.squared() / second.least_radius();

    // In radians. The gain of a smaller turn than `safe` is lost in round-off,
    // so it is taken on trust.
    constexpr double safe = 1e-5, converged = 1e-12;
    constexpr int    most_turns = 100;

    Vector3 n = direction_of(invert(both / trace(both)) * separation);
    for (int iteration = 0; iteration < most_turns; ++iteration)
      {
        const double  width = between(n) * n;
        const Matrix3 bend =
          first.radii_of_curvature(n) + second.radii_of_curvature(n) +
          std::max(width, 0.) * (unit_matrix() - outer_product(n, n));
        Vector3 turn = inverse_across(bend, n) * (between(n) - width * n);

        Vector3 next = direction_of(n + turn);
        while (turn.norm() > safe && between(next) * next < width)
          next = direction_of(n + (turn /= 2));
        n = next;
        if (turn.norm() < converged)
          break;
      }
    return {n, between(n) * n};
  }


  Gap
  narrowest_gap(const Ellipsoid &first,
                const Ellipsoid &second,
                const Vector3   &nearest,
                const Vector3   &box,
                const double     of_interest)
  {
    Gap narrowest = {{}, std::numeric_limits<double>::infinity()};
    for (const Vector3 &separation : near_images(nearest, box))
      {
        Gap gap = {{},
                   separation.norm() -
                     (first.largest_radius() + second.largest_radius())};
        if (gap.width <= std::min(of_interest, narrowest.width))
          gap = gap_between(first, second, separation);
        if (gap.width < narrowest.width)
          narrowest = gap;
      }
    return narrowest;
  }
} // namespace OldroydSpheres::internal
