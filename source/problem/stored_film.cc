#include <oldroyd_spheres/problem/stored_film.h>

#include <deal.II/base/quadrature_lib.h>

namespace OldroydSpheres::internal
{
  FilmMemory
  StoredFilm::memory() const
  {
    // The nodes are 16 x 16 columns, with Gauss's four points c across the gap.
    // The four central columns lie at X, Y = +-sinh(0.21) widths.
    const dealii::QGauss<1> gauss(4);
    const double X = std::sinh(0.21), thickness = (1 + 2 * X * X) * film_gap;

    // There the strain is (S_sliding - 12 c bulge S_rolling) / thickness.
    const double bulge = 0.2 - 0.8 * X * X * film_gap / thickness;

    Vector3 sliding, rolling;
    double  stretch = 0, strain_square = 0;
    for (const int i : {7, 8})
      for (const int j : {7, 8})
        for (int k = 0; k < 4; ++k)
          {
            const Symmetric &C      = conformations.at((16 * i + j) * 4 + k);
            const double     weight = gauss.weight(k) / 4;
            const Vector3    strain =
              (C.xz * tangent + C.yz * cross_product_3d(normal, tangent)) /
              C.zz;
            sliding += weight * thickness * strain;
            rolling -=
              weight * thickness * (gauss.point(k)[0] - 0.5) / bulge * strain;
            stretch += weight * (C.xx + C.yy - 2) / C.zz;
            strain_square += weight * strain.norm_square();
          }

    // N is S^2 after a sudden strain, and twice that in steady shear.
    const double ratio =
      strain_square > 0 ? std::clamp(stretch / strain_square, 1., 2.) : 1;
    const Matrix3 axes = film_axes(normal);
    return {join(axes * sliding, axes * rolling),
            ratio * Vector3({sliding.norm_square(), rolling.norm_square(), 0})};
  }
} // namespace OldroydSpheres::internal
