#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * Points much closer than a cell are nearly redundant. This share of the
     * diagonal keeps their matrix positive definite despite interpolation.
     */
    constexpr double regularization = 1e-6;

    /** The radius of the true sphere that has the stresslet of this shell. */
    double
    stresslet_radius(const Shell &shell, const BulkMobility &mobility)
    {
      // The shear E = (z, 0, x), which has E : E = 2.
      DenseMatrix slip(3 * shell.size(), 1);
      for (unsigned int p = 0; p < shell.size(); ++p)
        {
          slip(3 * p, 0)     = shell[p][2];
          slip(3 * p + 2, 0) = shell[p][0];
        }
      const Cholesky G(mobility_matrix(shell, std::cref(mobility)));
      const double   S_times_E = transposed_product(slip, G.solve(slip))(0, 0);
      return std::cbrt(S_times_E / (2 * 20. / 3. * pi));
    }

    void
    set_radius(Shell &shell, const double radius)
    {
      for (Vector3 &point : shell)
        point *= radius / point.norm();
    }
  } // namespace


  Shell
  cubed_sphere(const double radius, const double spacing)
  {
    const int n =
      std::max(2, int(std::lround(std::sqrt(4 * pi / 6) * radius / spacing)));
    const auto slope = [n](const int i) {
      return std::tan(pi / 2 * (i + 0.5 - n / 2.) / n);
    };

    Shell shell;
    for (unsigned int axis = 0; axis < 3; ++axis)
      for (const double side : {-1, 1})
        for (int i = 0; i < n; ++i)
          for (int j = 0; j < n; ++j)
            {
              Vector3 &point        = shell.emplace_back();
              point[axis]           = side;
              point[(axis + 1) % 3] = slope(i);
              point[(axis + 2) % 3] = slope(j);
            }
    set_radius(shell, radius);
    return shell;
  }


  Shell
  true_size_shell(const double        radius,
                  const double        spacing,
                  const BulkMobility &mobility)
  {
    // The retraction is about half a cell, and hardly depends on the radius.
    double shell_radius = radius - 0.5;
    Shell  shell        = cubed_sphere(shell_radius, spacing);
    for (unsigned int iteration = 0; iteration < 30; ++iteration)
      {
        const double excess = stresslet_radius(shell, mobility) - radius;
        if (std::abs(excess) < 1e-4 * radius)
          break;
        shell_radius = std::min(shell_radius - excess, radius);
        set_radius(shell, shell_radius);
      }
    return shell;
  }


  DenseMatrix
  mobility_matrix(const std::vector<Vector3> &points,
                  const PointMobility        &mobility)
  {
    DenseMatrix G(3 * points.size());
    for (unsigned int q = 0; q < points.size(); ++q)
      for (unsigned int p = q; p < points.size(); ++p)
        {
          const Matrix3 block = mobility(points[p], points[q]);
          for (unsigned int j = 0; j < 3; ++j)
            for (unsigned int i = 0; i < 3; ++i)
              G(3 * p + i, 3 * q + j) = block[i][j];
        }
    for (unsigned int i = 0; i < G.m(); ++i)
      G(i, i) *= 1 + regularization;
    return G;
  }


  DenseMatrix
  rigid_modes(const std::vector<Vector3> &arms)
  {
    DenseMatrix K(3 * arms.size(), 6);
    for (unsigned int p = 0; p < arms.size(); ++p)
      {
        const Matrix6 shift = shift_of_origin(arms[p]);
        for (unsigned int i = 0; i < 3; ++i)
          for (unsigned int mode = 0; mode < 6; ++mode)
            K(3 * p + i, mode) = shift[i][mode];
      }
    return K;
  }
} // namespace OldroydSpheres::internal
