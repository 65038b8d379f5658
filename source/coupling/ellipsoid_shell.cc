#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/cubed_surface.h>
#include <oldroyd_spheres/coupling/ellipsoid_shell.h>
#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/parameters/limits.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The semi-axes of a first guess at the shell. */
    Vector3
    inner(const Vector3 &semi_axes)
    {
      return semi_axes - Vector3({0.5, 0.5, 0.5});
    }

    /** Of the Gaussians. The points must be able to tell them apart. */
    double
    coarse(const double spacing)
    {
      // This leaves two points to each Gaussian.
      constexpr double least_ratio = 1.4;
      return std::max(std::sqrt(Shell::area_per_harmonic),
                      least_ratio * spacing);
    }

    /**
     * Their depths count from their mean, and their variance is minus the
     * kernel's.
     */
    std::array<Layer, 2>
    sharpening_layers()
    {
      constexpr double apart = 0.5;
      const double     a =
        (std::sqrt(1 + 4 * kernel_variance() / (apart * apart)) - 1) / 2;
      return {{{a * apart, 1 + a}, {(1 + a) * apart, -a}}};
    }

    /**
     * From the unit vectors of cubed_ellipsoid(), to so much @p deeper than the
     * mean.
     */
    std::vector<Vector3>
    drawn_in(const Vector3       &semi_axes,
             std::vector<Vector3> points,
             const Retraction    &retraction,
             const double         deeper)
    {
      const Ellipsoid shape(semi_axes, {1, 0, 0, 0});
      for (Vector3 &point : points)
        {
          Vector3 normal;
          for (unsigned int d = 0; d < 3; ++d)
            normal[d] = point[d] / semi_axes[d];
          normal /= normal.norm();
          point =
            schur_product(point, semi_axes) -
            (retraction(trace(shape.curvature(normal)) / 2) + deeper) * normal;
        }
      return points;
    }

    /** In their spacings. Narrower Gaussians would leave a ripple. */
    constexpr double gaussian_width = 0.8;

    /** They add up to one everywhere. */
    DenseMatrix
    gaussians(const std::vector<Vector3> &points,
              const std::vector<Vector3> &centers,
              const double                spacing)
    {
      const double        width = gaussian_width * spacing;
      DenseMatrix         Y(points.size(), centers.size());
      std::vector<double> row(centers.size());
      for (unsigned int p = 0; p < points.size(); ++p)
        {
          // The floor keeps products clear of denormal numbers, which are slow.
          for (unsigned int k = 0; k < centers.size(); ++k)
            row[k] = std::exp(std::max(-60.,
                                       -(points[p] - centers[k]).norm_square() /
                                         (2 * width * width)));
          const double sum = std::accumulate(row.begin(), row.end(), 0.);
          for (unsigned int k = 0; k < centers.size(); ++k)
            Y(p, k) = row[k] / sum;
        }
      return Y;
    }

    /** The retraction that gives one sphere its stresslet. */
    double
    calibrate(const double              radius,
              const double              spacing,
              const StokesCoefficients &stokes)
    {
      const BulkMobility mobility(2 * radius, stokes);
      double             depth = 0.25; // A first guess.
      for (int iteration = 0; iteration < 2; ++iteration)
        {
          const EllipsoidShell shell(
            Ellipsoid(radius).semi_axes, spacing, {depth});
          const DenseMatrix slip        = shear_at(shell.points);
          DenseMatrix       multipliers = slip;
          shell.solver(shell.reduced_mobility(std::cref(mobility)),
                       unit_matrix())(&multipliers(0, 0), 1);
          depth +=
            radius_for(transposed_product(slip, multipliers)(0, 0)) - radius;
        }
      return depth;
    }
  } // namespace


  Retraction
  Retraction::calibrated(const double spacing, const StokesCoefficients &stokes)
  {
    constexpr double radius = 4;
    const double     small  = calibrate(radius, spacing, stokes),
                 large      = calibrate(2 * radius, spacing, stokes);
    return {2 * large - small, 2 * radius * (small - large)};
  }


  double
  Retraction::operator()(const double mean_curvature) const
  {
    return if_flat +
           per_curvature * std::min(mean_curvature, 1 / limits::least_radius);
  }


  EllipsoidShell::EllipsoidShell(const Vector3    &semi_axes,
                                 const double      spacing,
                                 const Retraction &retraction)
    : layers(sharpening_layers())
  {
    const std::vector<Vector3> places =
      cubed_ellipsoid(inner(semi_axes), spacing);
    basis = std::make_shared<DenseMatrix>(
      gaussians(drawn_in(semi_axes, places, retraction, 0),
                drawn_in(semi_axes,
                         cubed_ellipsoid(inner(semi_axes), coarse(spacing), 1),
                         retraction,
                         0),
                coarse(spacing)));

    // In the least radius. A layer must not reach the middle of a thin body.
    constexpr double deepest = 0.8;

    const Ellipsoid shape(semi_axes, {1, 0, 0, 0});
    for (Layer &layer : layers)
      {
        double sum = 0;
        for (const Vector3 &point :
             drawn_in(semi_axes, places, retraction, layer.depth))
          sum += shape.depth(points.emplace_back(point));
        layer.depth =
          std::min(sum / double(places.size()), deepest * shape.least_radius());
      }
  }


  unsigned int
  EllipsoidShell::count_points(const Vector3 &semi_axes, const double spacing)
  {
    return 2 * cubed_ellipsoid(inner(semi_axes), spacing).size();
  }


  double
  EllipsoidShell::bytes(const Vector3 &semi_axes, const double spacing)
  {
    const double n = count_points(semi_axes, spacing) / 2.,
                 m = count_points(semi_axes, coarse(spacing)) / 2.;
    return sizeof(double) * (6 * n * n + 2 * n * m + 19 * m * m);
  }


  std::shared_ptr<const Cholesky>
  EllipsoidShell::reduced_mobility(const PointMobility &mobility) const
  {
    const DenseMatrix &Y = *basis;
    const unsigned int n = Y.m();

    // G between the pairs of points, with a matrix for each entry [i][j <= i].
    std::vector<DenseMatrix> G(6, DenseMatrix(n));
    for (unsigned int q = 0; q < n; ++q)
      for (unsigned int p = q; p < n; ++p)
        {
          Matrix3 block;
          for (const unsigned int a : {0, 1})
            for (const unsigned int b : {0, 1})
              block += layers[a].weight * layers[b].weight *
                       mobility(points[a * n + p], points[b * n + q]);
          for (unsigned int i = 0, entry = 0; i < 3; ++i)
            for (unsigned int j = 0; j <= i; ++j, ++entry)
              G[entry](p, q) = G[entry](q, p) = block[i][j];
        }

    DenseMatrix lower_triangle(3 * Y.n());
    for (unsigned int i = 0, entry = 0; i < 3; ++i)
      for (unsigned int j = 0; j <= i; ++j, ++entry)
        insert(transposed_product(Y, product(G[entry], Y)),
               i * Y.n(),
               j * Y.n(),
               lower_triangle);
    return std::make_shared<Cholesky>(std::move(lower_triangle));
  }


  SphereBlock::Solver
  EllipsoidShell::solver(std::shared_ptr<const Cholesky> reduced,
                         const Matrix3                  &axes) const
  {
    // The mean mobility is the same in the body's axes as in the box's.
    return [Y = basis, reduced = std::move(reduced), axes, layers = layers](
             double *vectors, const unsigned int n_vectors) {
      const unsigned int n = Y->m(), m = Y->n();

      // Call visit(vector at a point, its weight, its row, its first column).
      const auto for_each_point = [&](const auto &visit) {
        auto *point = reinterpret_cast<Vector3 *>(vectors);
        for (unsigned int v = 0; v < n_vectors; ++v)
          for (const Layer &layer : layers)
            for (unsigned int p = 0; p < n; ++p)
              visit(*point++, layer.weight, p, 3 * v);
      };

      DenseMatrix values(n, 3 * n_vectors);
      for_each_point([&](const Vector3     &slip,
                         const double       weight,
                         const unsigned int p,
                         const unsigned int column) {
        const Vector3 own = weight * slip * axes;
        for (unsigned int c = 0; c < 3; ++c)
          values(p, column + c) += own[c];
      });

      // The three columns of each vector make one of the reduced system.
      DenseMatrix coefficients = transposed_product(*Y, values),
                  stacked(3 * m, n_vectors);
      std::copy_n(&coefficients(0, 0), stacked.n_elements(), &stacked(0, 0));
      stacked = reduced->solve(stacked);
      std::copy_n(&stacked(0, 0), stacked.n_elements(), &coefficients(0, 0));
      values = product(*Y, coefficients);

      for_each_point([&](Vector3           &force,
                         const double       weight,
                         const unsigned int p,
                         const unsigned int column) {
        force =
          weight * axes *
          Vector3(
            {values(p, column), values(p, column + 1), values(p, column + 2)});
      });
    };
  }
} // namespace OldroydSpheres::internal
