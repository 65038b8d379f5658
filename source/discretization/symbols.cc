#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/discretization/symbols.h>

#include <vector>

namespace OldroydSpheres::internal
{
  BulkWave::BulkWave(const Symbols &x,
                     const Symbols &y,
                     const Symbols &z,
                     const double   mass_coefficient)
    : laplacian(x.stiffness * y.mass * z.mass + x.mass * y.stiffness * z.mass +
                x.mass * y.mass * z.stiffness + mass_coefficient)
  {
    const double w = x.prolongation * y.prolongation * z.prolongation;
    divergence     = {w * x.derivative * y.mass * z.mass,
                      w * x.mass * y.derivative * z.mass,
                      w * x.mass * y.mass * z.derivative};

    schur_term = 0;
    if (laplacian > 0)
      for (const double b : divergence)
        schur_term += b * b / laplacian;
  }


  PlaneWave::PlaneWave(const double theta_x,
                       const double theta_y,
                       const double mass_coefficient)
  {
    const Symbols x(theta_x), y(theta_y);

    // A = along M + across K, where M = (1, 4, 1) / 6 and K = (-1, 2, -1).
    const double along  = x.stiffness * y.mass + x.mass * y.stiffness;
    const double across = x.mass * y.mass;
    diagonal            = 4 * along / 6 + 2 * across + mass_coefficient;
    off_diagonal        = along / 6 - across;

    const double w = x.prolongation * y.prolongation;
    b = {w * x.derivative * y.mass, w * x.mass * y.derivative, w * across};
  }


  void
  PlaneWave::invert_laplacian(DenseMatrix &profiles) const
  {
    const int           n = profiles.m();
    std::vector<double> inverse_pivot(n, 1 / diagonal);
    for (int k = 1; k < n; ++k)
      inverse_pivot[k] =
        1 / (diagonal - off_diagonal * off_diagonal * inverse_pivot[k - 1]);

    for (unsigned int column = 0; column < profiles.n(); ++column)
      {
        double *u = &profiles(0, column);
        u[0] *= inverse_pivot[0];
        for (int k = 1; k < n; ++k)
          u[k] = (u[k] - off_diagonal * u[k - 1]) * inverse_pivot[k];
        for (int k = n - 2; k >= 0; --k)
          u[k] -= off_diagonal * inverse_pivot[k] * u[k + 1];
      }
  }


  DenseMatrix
  wall_normal_transpose(const std::array<double, 5> &row, const int nz)
  {
    DenseMatrix result(nz - 1, nz / 2 + 1);
    for (int K = 0; K <= nz / 2; ++K)
      for (int k = std::max(1, 2 * K - 2); k < nz && k <= 2 * K + 2; ++k)
        result(k - 1, K) = row[k - 2 * K + 2];
    return result;
  }


  DenseMatrix
  pressure_schur_complement(const double theta_x,
                            const double theta_y,
                            const int    nz,
                            const double mass_coefficient)
  {
    DenseMatrix S(nz / 2 + 1, nz / 2 + 1);

    // S += weight R A^-1 R^T, with R either M_z or D_z.
    const auto add = [&](const PlaneWave             &wave,
                         const std::array<double, 5> &row,
                         const double                 weight) {
      DenseMatrix u = wall_normal_transpose(row, nz);
      wave.invert_laplacian(u);
      for (int L = 0; L <= nz / 2; ++L)
        for (int K = 0; K <= nz / 2; ++K)
          for (int k = std::max(1, 2 * K - 2); k < nz && k <= 2 * K + 2; ++k)
            S(K, L) += weight * row[k - 2 * K + 2] * u(k - 1, L);
    };

    for (const double alias_x : {0., pi})
      for (const double alias_y : {0., pi})
        {
          const PlaneWave wave(
            theta_x + alias_x, theta_y + alias_y, mass_coefficient);
          const auto [bx, by, bz] = wave.b;
          add(wave, wall_normal_mass, bx * bx + by * by);
          add(wave, wall_normal_derivative, bz * bz);
        }
    return S;
  }
} // namespace OldroydSpheres::internal
