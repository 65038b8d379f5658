#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/discretization/symbols.h>

#include <deal.II/base/quadrature_lib.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The velocity of a wave of unit force, across and along its direction. */
    struct Response
    {
      double transverse   = 0;
      double longitudinal = 0;
    };

    /** From G = A^-1 - A^-1 b b^T A^-1 / S, smoothed at both ends. */
    Response
    response_to(const Vector3 &k, const StokesCoefficients &stokes)
    {
      double S = 0;
      for (const double x : {0., pi})
        for (const double y : {0., pi})
          for (const double z : {0., pi})
            S +=
              BulkWave(
                Symbols(k[0] + x), Symbols(k[1] + y), Symbols(k[2] + z), stokes)
                .schur_term;

      const BulkWave wave{Symbols(k[0]), Symbols(k[1]), Symbols(k[2]), stokes};
      const Matrix3  G =
        wave.mobility - outer_product(wave.response, wave.response) / S;
      const double along = k * G * k / k.norm_square();
      const double smoothing =
        std::pow(kernel_transform(k[0]) * kernel_transform(k[1]) *
                   kernel_transform(k[2]),
                 2);
      return {smoothing * (trace(G) - along) / 2, smoothing * along};
    }

    /** By symmetry, a sixteenth of all directions is enough. */
    Response
    mean_response(const double k, const StokesCoefficients &stokes)
    {
      static const dealii::QGauss<2> directions(4);

      Response mean;
      for (unsigned int q = 0; q < directions.size(); ++q)
        {
          const double   z        = directions.point(q)[0];
          const double   azimuth  = directions.point(q)[1] * pi / 4;
          const double   rho      = std::sqrt(1 - z * z);
          const Response response = response_to(
            k * Vector3({rho * std::cos(azimuth), rho * std::sin(azimuth), z}),
            stokes);
          mean.transverse += directions.weight(q) * response.transverse;
          mean.longitudinal += directions.weight(q) * response.longitudinal;
        }
      return mean;
    }
  } // namespace


  BulkMobility::BulkMobility(const double              largest_distance,
                             const StokesCoefficients &stokes)
  {
    constexpr double    spacing = 0.1;
    std::vector<double> f_values(int(largest_distance / spacing) + 10);
    std::vector<double> g_values(f_values.size());

    // The inverse Fourier transform in spherical coordinates. The integrand is
    // even in k and dies out, which suits the midpoint rule. The kernel leaves
    // little past the corner of the grid's waves, sqrt(3) pi.
    const double dk = 1 / (largest_distance + 10);
    for (int n = 0; n * dk < std::sqrt(3.) * pi; ++n)
      {
        const double k      = (n + 0.5) * dk;
        const auto [T, L]   = mean_response(k, stokes);
        const double weight = k * k * dk / (2 * pi * pi);
        for (unsigned int i = 0; i < f_values.size(); ++i)
          {
            const double x  = k * i * spacing;
            const double j0 = i > 0 ? std::sin(x) / x : 1;
            const double j1_over_x =
              i > 0 ? (j0 - std::cos(x)) / (x * x) : 1. / 3;
            f_values[i] += weight * (T * j0 - (T - L) * j1_over_x);
            g_values[i] += weight * (T - L) * (3 * j1_over_x - j0);
          }
      }
    f = {f_values.begin(), f_values.end(), 0., spacing, /* slope at 0 = */ 0.};
    g = {g_values.begin(), g_values.end(), 0., spacing, 0.};
  }


  Matrix3
  BulkMobility::operator()(const Vector3 &target, const Vector3 &source) const
  {
    const Vector3 d = target - source;
    const double  r = d.norm();

    Matrix3 mobility = r > 0 ? g(r) / (r * r) * outer_product(d, d) : Matrix3();
    const double isotropic = f(r);
    for (unsigned int i = 0; i < 3; ++i)
      mobility[i][i] += isotropic;
    return mobility;
  }
} // namespace OldroydSpheres::internal
