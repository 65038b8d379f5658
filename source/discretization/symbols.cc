#include <oldroyd_spheres/discretization/symbols.h>

#include <vector>

namespace OldroydSpheres::internal
{
  BulkWave::BulkWave(const Symbols            &x,
                     const Symbols            &y,
                     const Symbols            &z,
                     const StokesCoefficients &coefficients)
  {
    const double a = x.stiffness * y.mass * z.mass +
                     x.mass * y.stiffness * z.mass +
                     x.mass * y.mass * z.stiffness + coefficients.mass;
    const Vector3 g({x.difference * y.mean * z.mean,
                     x.mean * y.difference * z.mean,
                     x.mean * y.mean * z.difference});
    const Vector3 b = x.prolongation * y.prolongation * z.prolongation *
                      Vector3({x.derivative * y.mass * z.mass,
                               x.mass * y.derivative * z.mass,
                               x.mass * y.mass * z.derivative});

    // A = a I + gamma g g^T, whose inverse is by Sherman and Morrison.
    const double gamma = coefficients.grad_div;
    if (a > 0)
      mobility =
        (unit_matrix() - gamma / (a + gamma * g * g) * outer_product(g, g)) / a;
    response   = mobility * b;
    schur_term = b * response;
  }


  PlaneWave::PlaneWave(const double theta_x, const double theta_y)
  {
    const Symbols x(theta_x), y(theta_y);

    // The Laplacian is along M + across K, where M = (1, 4, 1) / 6 and K = (-1,
    // 2, -1).
    const double along  = x.stiffness * y.mass + x.mass * y.stiffness;
    const double across = x.mass * y.mass;
    diagonal            = 4 * along / 6 + 2 * across;
    off_diagonal        = along / 6 - across;

    // The divergence in the middle of a cell.
    const double g_x = x.difference * y.mean, g_y = x.mean * y.difference;
    const double g = std::hypot(g_x, g_y);
    if (g > 0)
      direction = {g_x / g, g_y / g};
    mean       = g / 2;
    difference = x.mean * y.mean;

    const double w            = x.prolongation * y.prolongation;
    const double b_x          = w * x.derivative * y.mass,
                 b_y          = w * x.mass * y.derivative;
    const auto [cosine, sine] = direction;
    b = {cosine * b_x + sine * b_y, cosine * b_y - sine * b_x, w * across};
  }


  DenseMatrix
  PlaneWave::solve(DenseMatrix               profiles,
                   const StokesCoefficients &coefficients) const
  {
    const ViscousBlocks<double> A(diagonal + coefficients.mass,
                                  off_diagonal,
                                  coefficients.grad_div,
                                  mean,
                                  difference);

    const int                      n = int(profiles.m()) / 3;
    std::vector<WaveBlock<double>> P(n);
    for (int k = 0; k < n; ++k)
      P[k] = A.pivot(k > 0 ? P[k - 1] : WaveBlock<double>{});

    for (unsigned int column = 0; column < profiles.n(); ++column)
      {
        auto *const u =
          reinterpret_cast<WaveVector<double> *>(&profiles(0, column));
        u[0] = P[0] * u[0];
        for (int k = 1; k < n; ++k)
          u[k] = A.eliminate(P[k], u[k], u[k - 1]);
        for (int k = n - 2; k >= 0; --k)
          u[k] = A.substitute(P[k], u[k], u[k + 1]);
      }
    return profiles;
  }


  DenseMatrix
  PlaneWave::gradient(const int nz) const
  {
    DenseMatrix result(3 * (nz - 1), nz / 2 + 1);
    for (int K = 0; K <= nz / 2; ++K)
      for (int k = std::max(1, 2 * K - 2); k < nz && k <= 2 * K + 2; ++k)
        {
          const int place      = k - 2 * K + 2;
          result(3 * k - 3, K) = b.along * wall_normal_mass[place];
          result(3 * k - 2, K) = b.across * wall_normal_mass[place];
          result(3 * k - 1, K) = b.normal * wall_normal_derivative[place];
        }
    return result;
  }


  DenseMatrix
  pressure_schur_complement(const double              theta_x,
                            const double              theta_y,
                            const int                 nz,
                            const StokesCoefficients &coefficients)
  {
    DenseMatrix S(nz / 2 + 1, nz / 2 + 1);
    for (const double alias_x : {0., pi})
      for (const double alias_y : {0., pi})
        {
          const PlaneWave   wave(theta_x + alias_x, theta_y + alias_y);
          const DenseMatrix B_T = wave.gradient(nz),
                            u   = wave.solve(B_T, coefficients);

          // Column K of B^T is zero but on the planes 2K - 2 to 2K + 2.
          for (int L = 0; L <= nz / 2; ++L)
            for (int K = 0; K <= nz / 2; ++K)
              for (int i = std::max(0, 6 * K - 9);
                   i < 3 * std::min(nz - 1, 2 * K + 2);
                   ++i)
                S(K, L) += B_T(i, K) * u(i, L);
        }
    return S;
  }
} // namespace OldroydSpheres::internal
