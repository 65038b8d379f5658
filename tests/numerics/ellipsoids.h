#pragma once

// Ellipsoids' geometry against a construction, and their gaps against thin
// films.

#include <oldroyd_spheres/contacts/gap_shape.h>
#include <oldroyd_spheres/coupling/cubed_surface.h>
#include <oldroyd_spheres/coupling/shell.h>

#include "bodies.h"

inline Ellipsoid
random_ellipsoid(Random &random)
{
  const Vector3 v = random.vector(), r = random.vector();
  const double  w = random.between(-1, 1), norm = std::sqrt(w * w + v * v);
  return {Vector3({std::exp(r[0]), std::exp(r[1]), std::exp(r[2])}),
          {w / norm, v[0] / norm, v[1] / norm, v[2] / norm}};
}

/** Each body's point farthest toward the other, a known gap apart, must be
 * found again. */
inline void
test_closest_points()
{
  Random random(61);
  double of_gaps = 0, of_normals = 0, of_surfaces = 0;
  for (int trial = 0; trial < 3000; ++trial)
    {
      const Ellipsoid first  = random_ellipsoid(random),
                      second = random_ellipsoid(random);

      // Points and normals from the equation of each surface.
      Vector3 u = random.vector();
      u /= u.norm();
      const Vector3 on_first = first.axes * schur_product(u, first.semi_axes);
      Vector3       n        = invert(first.squared()) * on_first;
      n /= n.norm();
      const Vector3 on_second =
        -second.squared() * n / std::sqrt(n * second.squared() * n);
      of_surfaces = std::max(
        of_surfaces, std::abs(second.depth(on_second + 1e-4 * n) - 1e-4));

      const double width =
        trial % 5 == 0 ? -1e-3 : std::pow(10, random.between(-8, 1));
      const Gap gap =
        gap_between(first, second, on_first + width * n - on_second);
      of_gaps    = std::max(of_gaps, std::abs(gap.width - width));
      of_normals = std::max(of_normals, (gap.normal - n).norm());
    }
  check_error("gaps between ellipsoids", of_gaps, 1e-12);
  check_error("their normals", of_normals, 1e-9);
  check_error("depth below an ellipsoid's surface", of_surfaces, 1e-6);

  const std::vector<Vector3> round = cubed_sphere(4.8, 1.7),
                             general =
                               cubed_ellipsoid(Vector3({4.8, 4.8, 4.8}), 1.7);
  check(
    "a round ellipsoid has a sphere's points",
    std::equal(round.begin(),
               round.end(),
               general.begin(),
               general.end(),
               [](auto &a, auto &b) { return (a - 4.8 * b).norm() < 1e-12; }));
}

/** Reynolds's equation for a paraboloid over a wall, by relaxation on a grid.
 */
inline void
test_elliptic_gap()
{
  // The gap is 1 + (k_x x^2 + k_y y^2) / 2.
  const auto power = [](const double                                 k_x,
                        const double                                 k_y,
                        const std::function<double(double, double)> &opening) {
    constexpr int n = 61;
    const auto    x = [](const double i) {
      return std::sinh(0.2 * (i - (n - 1) / 2.));
    };
    const auto cube = [&](const double i, const double j) {
      return std::pow(1 + (k_x * x(i) * x(i) + k_y * x(j) * x(j)) / 2, 3);
    };
    Table<2, std::array<double, 3>> terms(n, n);
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        {
          const double dx = x(i + 0.5) - x(i - 0.5),
                       dy = x(j + 0.5) - x(j - 0.5);
          terms(i, j)     = {cube(i + 0.5, j) * dy / (x(i + 1) - x(i)),
                             cube(i, j + 0.5) * dx / (x(j + 1) - x(j)),
                             opening(x(i), x(j)) * dx * dy};
        }

    Table<2, double> p(n, n);
    double           sum = 0;
    for (int sweep = 0; sweep < 2000; ++sweep)
      {
        sum = 0;
        for (int i = 1; i + 1 < n; ++i)
          for (int j = 1; j + 1 < n; ++j)
            {
              const auto [east, north, source] = terms(i, j);
              const double west                = terms(i - 1, j)[0],
                           south               = terms(i, j - 1)[1];
              p(i, j) = (east * p(i + 1, j) + west * p(i - 1, j) +
                         north * p(i, j + 1) + south * p(i, j - 1) + source) /
                        (east + west + north + south);
              sum += p(i, j) * source;
            }
      }
    return sum;
  };

  // At the end of its z axis, this body has the curvatures 1/4 and 1.
  Body body            = sphere_at({}, 2);
  body.shape.semi_axes = Vector3({2, 1, 1});
  const Matrix6 D      = GapShape({-1, 0, {}, Vector3({0, 0, 1}), 0},
                             bodies_of({body}, MPI_COMM_SELF),
                             Enclosure(Vector3({9, 9, 2})))
                      .weights_over(1);
  const auto gain = [&](const std::function<double(double, double)> &opening) {
    return power(0.25, 1, opening) / power(1, 1, opening);
  };
  check_close("squeezing an elliptic gap",
              D[2][2] * D[2][2] / gain([](double, double) { return 1; }),
              1,
              0.01);

  // These grow only as a logarithm, so the film's edge leaves more of a mark.
  check_close("rocking in it",
              D[4][4] * D[4][4] / gain([](double x, double) { return x; }),
              1,
              0.2);
  check_close("rolling in it",
              D[3][3] * D[3][3] / gain([](double, double y) { return y; }),
              1,
              0.2);
}
