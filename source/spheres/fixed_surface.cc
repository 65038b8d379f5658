#include <oldroyd_spheres/spheres/fixed_surface.h>

namespace OldroydSpheres::internal
{
  Gap
  gap_to_line(const Solid &body, const Vector3 &point, const unsigned int axis)
  {
    Vector3 e;
    e[axis]             = 1;
    const Matrix3 along = outer_product(e, e), flatten = unit_matrix() - along;
    const Vector3 d = flatten * (body.center - point);
    if (d.norm() == 0)
      return {across(e), -body.shape.least_radius()};

    // Seen along the axis, the body is an ellipse. The gap's normal lies
    // between d and the normal of the similar ellipse through the point.
    Vector3 first = d / d.norm();
    if (!body.shape.is_round())
      {
        const Matrix3 squared = flatten * body.shape.squared() * flatten;
        Vector3       second = invert(squared / trace(squared) + along) * first;
        const Vector3 turn   = cross_product_3d(first, second);

        constexpr int halvings_to_round_off = 50;
        for (int n = 0; n < halvings_to_round_off; ++n)
          {
            const Vector3 sum    = first + second / second.norm(),
                          middle = sum / sum.norm();
            (cross_product_3d(middle, d - body.shape.reach(middle)) * turn > 0 ?
               first :
               second)           = middle;
          }
      }
    return {first, (d - body.shape.reach(first)) * first};
  }
} // namespace OldroydSpheres::internal
