#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/coupling/wall_markers.h>
#include <oldroyd_spheres/coupling/wall_mobility.h>
#include <oldroyd_spheres/discretization/symbols.h>

#include <deal.II/base/quadrature_lib.h>

#include <boost/math/special_functions/sinc.hpp>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Of the table, along the wall. */
    constexpr double spacing = 0.2;

    /** In cells, of the solid behind a sheet. */
    constexpr int usual_thickness = 4;

    /**
     * The share of the waves of this @p k that a sheet holds, over their
     * directions. Along its axis it holds all up to a limit. Around it, a
     * marker holds a wave and its alias together, each by the weight with which
     * it reads it.
     */
    double
    held_share(const double k)
    {
      const double spacing_of_markers = marker_spacing(),
                   limit              = pi / spacing_of_markers;
      const auto weight               = [&](const double q) {
        return std::pow(
          std::pow(boost::math::sinc_pi(q * spacing_of_markers / 2), 2) *
            kernel_transform(q),
          2);
      };

      constexpr int n_directions = 32;
      double        sum          = 0;
      for (int n = 0; n < n_directions; ++n)
        if (const double angle = pi / 2 * (n + 0.5) / n_directions,
            q                  = k * std::sin(angle);
            k * std::cos(angle) < limit)
          sum += weight(q) / (weight(q) + weight(2 * limit - q));
      return sum / n_directions;
    }

    /** A sheet at this @p height takes its @p share of G W (W^T G W)^-1 W^T G
     * from one wave's G. */
    void
    hold_at_sheet(const double height, const double share, DenseMatrix &G)
    {
      DenseMatrix W(G.m(), 3);
      for (unsigned int i = 0, plane = 0; i < G.m(); ++i)
        {
          plane += i % 3 == 0 ? 1 : 0;
          W(i, i % 3) = kernel(plane - height);
        }
      const DenseMatrix response = transposed_product(W, G);
      G.add(-share,
            transposed_product(response,
                               Cholesky(product(response, W)).solve(response)));
    }
  } // namespace


  WallMobility::WallMobility(const double              height,
                             const double              width,
                             const StokesCoefficients &stokes,
                             const bool                is_immersed)
    : thickness(is_immersed ? usual_thickness : 0)
    , parts(int(height) + 3 + thickness,
            int(height) + 3 + thickness,
            int(width / spacing) + 4)
  {
    // The second wall is so far away that it changes a drag by about 0.1%.
    const int nz = 2 * int(3 * height + 3) + thickness;

    // The inverse Fourier transform along the wall, in polar coordinates.
    constexpr int           n_azimuths = 2;
    const dealii::QGauss<1> radii(int(2 * std::max(height, width)) + 16);
    for (unsigned int q = 0; q < radii.size(); ++q)
      for (int a = 0; a < n_azimuths; ++a)
        {
          const double k = pi * radii.point(q)[0];
          add_wave(k,
                   pi / 4 * (a + 0.5) / n_azimuths,
                   k * radii.weight(q) / (2 * n_azimuths),
                   nz,
                   stokes);
        }
  }


  void
  WallMobility::add_wave(const double              k,
                         const double              azimuth,
                         double                    weight,
                         const int                 nz,
                         const StokesCoefficients &stokes)
  {
    const double kx = k * std::cos(azimuth), ky = k * std::sin(azimuth);
    weight *= std::pow(kernel_transform(kx) * kernel_transform(ky), 2);

    const PlaneWave wave(kx, ky);
    const double cosine = (wave.direction[0] * kx + wave.direction[1] * ky) / k,
                 sine   = (wave.direction[0] * ky - wave.direction[1] * kx) / k;

    // Unit forces on the lowest planes: along k, across it, and normal.
    const unsigned int n_planes = parts.size(0) - 1;
    DenseMatrix        F(3 * (nz - 1), 3 * n_planes);
    for (unsigned int i = 0; i < 3 * n_planes; i += 3)
      {
        F(i, i) = F(i + 1, i + 1) = cosine;
        F(i + 1, i)               = sine;
        F(i, i + 1)               = -sine;
        F(i + 2, i + 2)           = 1;
      }

    // G = F^T (A^-1 - A^-1 B^T S^-1 B A^-1) F
    const Cholesky    S(pressure_schur_complement(kx, ky, nz, stokes));
    const DenseMatrix U          = wave.solve(F, stokes);
    const DenseMatrix divergence = transposed_product(wave.gradient(nz), U);
    DenseMatrix       G          = transposed_product(F, U);
    G.add(-1, transposed_product(divergence, S.solve(divergence)));

    if (thickness > 0)
      hold_at_sheet(thickness - wall_depth(Vector3({0, 0, 1}), thickness),
                    held_share(k),
                    G);

    // Entry 0 lies one spacing to the negative side, for interpolation.
    std::vector<std::array<double, 3>> bessel(parts.size(2));
    for (unsigned int r = 0; r < bessel.size(); ++r)
      for (int order = 0; order < 3; ++order)
        bessel[r][order] = weight * jn(order, k * (r - 1.) * spacing);

    for (unsigned int t = 0; t < n_planes; ++t)
      for (unsigned int s = 0; s < n_planes; ++s)
        {
          const double along  = G(3 * t, 3 * s);
          const double across = G(3 * t + 1, 3 * s + 1);
          for (unsigned int r = 0; r < bessel.size(); ++r)
            {
              const auto [J0, J1, J2] = bessel[r];
              auto &entry             = parts(t + 1, s + 1, r);
              entry[isotropic] += J0 * (along + across) / 2;
              entry[radial] -= J2 * (along - across) / 2;
              entry[normal] += J0 * G(3 * t + 2, 3 * s + 2);
              entry[mixed] += J1 * G(3 * t, 3 * s + 2);
            }
        }
  }


  Matrix3
  WallMobility::operator()(const Vector3 &target, const Vector3 &source) const
  {
    Vector3 n        = target - source;
    n[2]             = 0;
    const double rho = n.norm();
    n /= std::max(rho, 1e-12);

    // Cubic interpolation in the distance, and the kernel across the planes.
    const int                   r     = int(rho / spacing);
    const double                x     = rho / spacing - r;
    const std::array<double, 4> cubic = {-x * (x - 1) * (x - 2) / 6,
                                         (x + 1) * (x - 1) * (x - 2) / 2,
                                         -(x + 1) * x * (x - 2) / 2,
                                         (x + 1) * x * (x - 1) / 6};
    const Vector3               solid({0, 0, double(thickness)});
    const PointStencil to(target + solid, false), from(source + solid, false);

    dealii::Tensor<1, 4> sum;
    double               reverse = 0;
    for (int i = 0, t = to.first[2]; i < 4; ++i, ++t)
      for (int j = 0, s = from.first[2]; j < 4; ++j, ++s)
        for (int c = 0; c < 4 && t > 0 && s > 0; ++c)
          {
            const double w = to.weights[2][i] * from.weights[2][j] * cubic[c];
            sum += w * parts(t, s, r + c);
            reverse -= w * parts(s, t, r + c)[mixed];
          }

    const Vector3 z({0, 0, 1});
    Matrix3       mobility = 2 * sum[radial] * outer_product(n, n) +
                       sum[mixed] * outer_product(n, z) +
                       reverse * outer_product(z, n);
    mobility[0][0] += sum[isotropic] - sum[radial];
    mobility[1][1] += sum[isotropic] - sum[radial];
    mobility[2][2] = sum[normal];
    return mobility;
  }
} // namespace OldroydSpheres::internal
