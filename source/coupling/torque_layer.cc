#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/torque_layer.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The kernel's weights add up evenly over points that are two cells apart.
     */
    constexpr double layer_spacing = 2;

    /** The sum of arm x vector. */
    Vector3
    moment_of(const std::vector<Vector3> &arms, const Vector3 *vector)
    {
      Vector3 sum;
      for (const Vector3 &arm : arms)
        sum += cross_product_3d(arm, *vector++);
      return sum;
    }

    /** Add omega x arm to each vector. */
    void
    add_rotation(const Vector3              &omega,
                 const std::vector<Vector3> &arms,
                 Vector3                    *vector)
    {
      for (const Vector3 &arm : arms)
        *vector++ += cross_product_3d(omega, arm);
    }

    /** The moment of the vectors omega x arm, over omega. */
    double
    moment_of_inertia(const Vector3 &arm, const std::size_t n_points)
    {
      return 2. / 3 * double(n_points) * arm.norm_square();
    }

    double
    moment_of_inertia(const std::vector<Vector3> &arms)
    {
      return moment_of_inertia(arms[0], arms.size());
    }

    /** The radius of the true sphere that a torque turns as it does these
     * points. */
    double
    torque_radius(const std::vector<Vector3> &points,
                  const PointMobility        &mobility)
    {
      std::vector<Vector3> forces(points.size());
      add_rotation(
        Vector3({0, 0, 1 / moment_of_inertia(points)}), points, forces.data());

      double spin = 0;
      for (unsigned int p = 0; p < points.size(); ++p)
        for (unsigned int q = 0; q < points.size(); ++q)
          spin += forces[p] * mobility(points[p], points[q]) * forces[q];
      return std::cbrt(1 / (8 * pi * spin));
    }
  } // namespace


  Matrix3
  unit_torques(const Vector3 &arm, const std::size_t n_points)
  {
    return -cross_matrix(arm) / moment_of_inertia(arm, n_points);
  }


  TorqueLayer::TorqueLayer(const double         radius,
                           std::vector<Vector3> shell_points,
                           const PointMobility &mobility)
    : shell_points(std::move(shell_points))
    , points(cubed_sphere(radius - 0.5, layer_spacing)) // A first guess.
  {
    // The depth hardly depends on the radius, so each turn gains a digit.
    for (int iteration = 0; iteration < 4; ++iteration)
      set_radius(
        points,
        std::min(points[0].norm() + radius - torque_radius(points, mobility),
                 radius));
  }


  void
  TorqueLayer::move_torque(Vector3 *const on_shell,
                           Vector3 *const on_layer) const
  {
    const Vector3 torque = moment_of(shell_points, on_shell);
    add_rotation(
      -torque / moment_of_inertia(shell_points), shell_points, on_shell);
    std::fill_n(on_layer, points.size(), Vector3());
    add_rotation(torque / moment_of_inertia(points), points, on_layer);
  }


  void
  TorqueLayer::move_spin(Vector3 *const       on_shell,
                         const Vector3 *const on_layer) const
  {
    add_rotation(moment_of(points, on_layer) / moment_of_inertia(points) -
                   moment_of(shell_points, on_shell) /
                     moment_of_inertia(shell_points),
                 shell_points,
                 on_shell);
  }
} // namespace OldroydSpheres::internal
