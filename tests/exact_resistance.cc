// The resistance of two spheres, and of a sphere near a wall, against published
// values, an independent series and the limits that it must reach.

#include <oldroyd_spheres/contacts/exact_pair_functions.h>
#include <oldroyd_spheres/contacts/exact_resistance.h>

#include <deal.II/lac/vector.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "check.h"

using namespace OldroydSpheres::internal;
using dealii::numbers::PI;
using Matrix = dealii::FullMatrix<double>;

namespace
{
  template <typename... Parts>
  std::string
  text(const Parts &...parts)
  {
    std::ostringstream stream;
    (stream << ... << parts);
    return stream.str();
  }

  Matrix
  square_part(const Matrix &R)
  {
    Matrix square(R.m(), R.m());
    square.fill(R);
    return square;
  }

  /// The motion, free of force and torque, in the flow of the given column.
  dealii::Vector<double>
  free_motion(const Matrix &R, const unsigned int column)
  {
    Matrix mobility = square_part(R);
    mobility.gauss_jordan();

    dealii::Vector<double> motion(R.m());
    for (unsigned int i = 0; i < R.m(); ++i)
      for (unsigned int j = 0; j < R.m(); ++j)
        motion[i] -= mobility(i, j) * R(j, column);
    return motion;
  }

  bool
  is_symmetric_and_positive_definite(const Matrix &R)
  {
    Matrix factor(R.m(), R.m());
    factor.cholesky(square_part(R));

    bool holds = true;
    for (unsigned int i = 0; i < R.m(); ++i)
      for (unsigned int j = 0; j < R.m(); ++j)
        holds =
          holds && factor(i, i) > 0 &&
          std::abs(R(i, j) - R(j, i)) < 1e-9 * std::sqrt(R(i, i) * R(j, j));
    return holds;
  }

  /// Keeps a NaN, which std::max would drop.
  void
  keep_worst(double &worst, const double error)
  {
    if (std::isnan(error) || std::abs(error) > worst)
      worst = std::abs(error);
  }

  // Stimson and Jeffery's (1926) stream function in bispherical coordinates,
  // with the spheres at xi = alpha and -beta. Mode n is a sum of exp(+-p xi)
  // for p = n - 1/2 and n + 3/2, and no slip fixes its four coefficients. The
  // result is the second sphere's force when both move along z or are held in
  // the axial strain of the given rate.
  double
  bispherical_force(const double a1,
                    const double a2,
                    const double gap,
                    const double U1,
                    const double U2,
                    const double strain_rate)
  {
    const double r     = a1 + a2 + gap;
    const double alpha = std::acosh((r * r + a2 * a2 - a1 * a1) / (2 * r * a2));
    const double c     = a2 * std::sinh(alpha);
    const double beta  = std::asinh(c / a1);

    // The strain is at rest at the first center, not at the origin.
    const double drift = strain_rate * a1 * std::cosh(beta);

    double force = 0;
    for (int n = 1; n < 10 + 25 / std::min(alpha, beta); ++n)
      {
        const std::array<double, 2> p = {{n - 0.5, n + 1.5}};

        Matrix                 system(4, 4);
        dealii::Vector<double> surface(4), mode(4);
        for (unsigned int row = 0; row < 4; ++row)
          for (const unsigned int i : {0, 1})
            {
              // Even rows match the value, odd rows the derivative.
              const int    d  = static_cast<int>(row % 2);
              const double xi = row < 2 ? alpha : -beta;
              const double U  = (row < 2 ? U2 : U1) - drift;
              system(row, i) =
                std::pow(p[i], d) * std::exp(p[i] * (xi - alpha));
              system(row, 2 + i) =
                std::pow(-p[i], d) * std::exp(-p[i] * (xi + beta));

              const double q = xi > 0 ? -p[i] : p[i];
              surface[row] += (i == 0 ? 1 : -1) *
                              (U + 2 * c * q * strain_rate) * std::pow(q, d) *
                              std::exp(q * xi) / (2 * p[i]);
            }
        system.gauss_jordan();
        system.vmult(mode, surface);
        for (const unsigned int i : {0, 1})
          force += 4 * PI * c * n * (n + 1) * mode[i] * std::exp(-p[i] * alpha);
      }
    return force;
  }

  void
  check_equal_pair()
  {
    // Batchelor and Green (1972), from a public table of exact mobilities.
    const std::array<double, 3> table[] = {{{2.025, 0.91204, 0.21784}},
                                           {{2.05, 0.84184, 0.19008}},
                                           {{2.2, 0.58198, 0.11437}},
                                           {{2.5, 0.34765, 0.05650}},
                                           {{3, 0.18666, 0.02228}},
                                           {{4, 0.07629, 0.00525}}};

    const auto relative_speed =
      [](const double gap, const unsigned int column, const unsigned int axis) {
        const auto U = free_motion(exact_pair_resistance(1, 1, gap), column);
        return (U[6 + axis] - U[axis]) / (2 + gap);
      };
    for (const auto &[r, A, B] : table)
      {
        check_close(
          text("A at r = ", r), 1 - relative_speed(r - 2, 12, 2), A, 1e-4);
        check_close(
          text("B at r = ", r), 1 - relative_speed(r - 2, 13, 0), B, 1e-4);
      }
    check_close("(1 - A)/gap at contact (recalled)",
                relative_speed(1e-7, 12, 2) / 1e-7,
                4.077,
                2e-3);

    // A touching pair turns as one body: about y, with its centers moving
    // relative to the flow at their midpoint.
    const Matrix                 R    = exact_pair_resistance(1, 1, 1e-7);
    const std::array<double, 12> turn = {{-1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0}};

    double drag = 0, drive = 0;
    for (unsigned int i = 0; i < 12; ++i)
      {
        drive -= turn[i] * R(i, 13);
        for (unsigned int j = 0; j < 12; ++j)
          drag += turn[i] * R(i, j) * turn[j];
      }
    check_close("period of a touching pair (recalled)",
                4 * PI / std::sqrt(1 - std::pow(drive / drag, 2)),
                15.62,
                0.01);
  }

  void
  check_pair(const double ratio)
  {
    const double      a1 = 0.3, a2 = ratio * a1, smaller = std::min(a1, a2);
    const std::string name = text("ratio ", ratio, ": ");

    double worst = 0;
    for (const double gap :
         {1e-4 * smaller, 1e-2 * smaller, smaller, 5 * smaller})
      {
        // Moving together cancels the singular terms and tests the rest.
        const Matrix R = exact_pair_resistance(a1, a2, gap);
        keep_worst(worst,
                   R(8, 8) / bispherical_force(a1, a2, gap, 0, 1, 0) - 1);
        keep_worst(
          worst,
          (R(8, 2) + R(8, 8)) / bispherical_force(a1, a2, gap, 1, 1, 0) - 1);
        keep_worst(worst,
                   R(8, 12) / bispherical_force(a1, a2, gap, 0, 0, 1) - 1);
      }
    check_close(name + "error against Stimson and Jeffery", worst, 0, 1e-3);

    // A wrong g1, g2 or g3 leaves terms that fall like 1, 1/k or 1/k^2.
    worst = 0;
    for (const PairFunctions &f : pair_functions(ratio))
      for (const auto &function :
           {f.XA, f.XG, f.XC, f.YA, f.YB, f.YG, f.YC, f.YH})
        for (const ContactSeries &series : function)
          keep_worst(worst, series.truncation_error());
    check_close(name + "tails left by the singular terms", worst, 0, 1e-3);

    // The leading reflections of a point force and a point torque (exact).
    const double r        = 1000 * (a1 + a2);
    const Matrix far      = exact_pair_resistance(a1, a2, r - a1 - a2);
    const double a1_cubed = std::pow(a1, 3), a2_cubed = std::pow(a2, 3);
    worst = 0;
    for (const double quotient :
         {far(0, 0) / (6 * PI * a1),
          far(9, 9) / (8 * PI * a2_cubed),
          far(2, 8) / (-9 * PI * a1 * a2 / r),
          far(1, 7) / (-4.5 * PI * a1 * a2 / r),
          far(4, 6) / (-6 * PI * a1_cubed * a2 / (r * r)),
          far(3, 7) / (6 * PI * a1_cubed * a2 / (r * r)),
          far(5, 11) / (-8 * PI * a1_cubed * a2_cubed / (r * r * r)),
          far(3, 9) / (4 * PI * a1_cubed * a2_cubed / (r * r * r)),
          far(8, 12) / (-6 * PI * a2 * r),
          far(6, 13) / (-6 * PI * a2 * r)})
      keep_worst(worst, quotient - 1);
    check_close(name + "error against the far field", worst, 0, 1e-4);

    // Half a turn about y exchanges the spheres and moves the strain's origin.
    bool definite = true;
    worst         = 0;
    for (const double gap : {1e-7 * smaller, 1e-3 * smaller, smaller})
      {
        const Matrix R = exact_pair_resistance(a1, a2, gap);
        const Matrix S = exact_pair_resistance(a2, a1, gap);
        definite       = definite && is_symmetric_and_positive_definite(R);

        const auto other = [](const unsigned int i) { return (i + 6) % 12; };
        const auto sign  = [](const unsigned int i) {
          return i % 3 == 1 ? 1 : -1;
        };
        for (unsigned int i = 0; i < 12; ++i)
          {
            for (unsigned int j = 0; j < 12; ++j)
              keep_worst(worst,
                         (R(i, j) - sign(i) * sign(j) * S(other(i), other(j))) /
                           std::sqrt(R(i, i) * R(j, j)));
            for (const auto &[column, axis] :
                 {std::pair(12, 2), std::pair(13, 0)})
              keep_worst(worst,
                         (R(i, column) +
                          (a1 + a2 + gap) * (R(i, axis) + R(i, 6 + axis)) -
                          sign(i) * S(other(i), column)) /
                           R(i, i));
          }
      }
    check(name + "symmetric and positive definite", definite);
    check_close(name + "change when the spheres are exchanged", worst, 0, 1e-9);
  }

  void
  check_wall()
  {
    // Goldman, Cox and Brenner (1967). Heights are rounded to five digits.
    const std::array<double, 3> fixed[]  = {{{3.7622, 1.1671, 0.99711}},
                                            {{1.5431, 1.4391, 0.97419}},
                                            {{1.1276, 1.6160, 0.95374}}};
    const std::array<double, 3> moving[] = {{{3.7622, 0.99436, 0.99430}},
                                            {{1.5431, 0.92185, 0.92368}},
                                            {{1.1276, 0.76692, 0.77916}},
                                            {{1.005004, 0.47861, 0.50818}}};

    const double a = 0.3;
    for (const auto &[z, force, torque] : fixed)
      {
        const Matrix R = exact_wall_resistance(a, a * (z - 1));
        check_close(text("force in shear at z = ", z),
                    -R(0, 6) / (6 * PI * a * a * z),
                    force,
                    2e-4);
        check_close(text("torque in shear at z = ", z),
                    -R(4, 6) / (4 * PI * a * a * a),
                    torque,
                    2e-4);
      }
    for (const auto &[z, speed, spin] : moving)
      {
        const auto U = free_motion(exact_wall_resistance(a, a * (z - 1)), 6);
        check_close(
          text("U/z at z = ", z, " (recalled)"), U[0] / (a * z), speed, 2e-4);
        check_close(
          text("2 omega at z = ", z, " (recalled)"), 2 * U[4], spin, 2e-4);
      }

    // The asymptotic forms, on both sides of where the series hand over. The
    // recalled constants are good to about three digits.
    for (const double gap : {1e-7, 2e-5})
      {
        const Matrix R = exact_wall_resistance(1, gap);
        const double L = std::log(1 / gap);
        const auto   check_constant =
          [&](const char *what, const double value, const double expected) {
            check_close(text(what, " at a gap of ", gap, " (recalled)"),
                        value,
                        expected,
                        1e-3);
          };
        check_constant(
          "normal constant", R(2, 2) / (6 * PI) - 1 / gap - L / 5, 0.9713);
        check_constant(
          "slide constant", R(0, 0) / (6 * PI) - 8 * L / 15, 0.9543);
        check_constant(
          "coupling constant", R(0, 4) / (8 * PI) + L / 10, 0.1929);
        check_constant("roll constant", R(4, 4) / (8 * PI) - 2 * L / 5, 0.3709);
        check_constant("twist", R(5, 5) / (8 * PI), 1.2021);
        check_constant("force in shear", -R(0, 6) / (6 * PI), 1.7005);
        check_constant("torque in shear", -R(4, 6) / (4 * PI), 0.9440);
      }

    const Matrix far = exact_wall_resistance(1, 999);
    check_close("Lorentz's normal correction (exact)",
                1000 * (far(2, 2) / (6 * PI) - 1),
                9. / 8,
                2e-3);
    check_close("Lorentz's parallel correction (exact)",
                1000 * (far(1, 1) / (6 * PI) - 1),
                9. / 16,
                2e-3);

    bool definite = true;
    for (const double gap : {1e-7, 1e-3, 1.})
      definite = definite && is_symmetric_and_positive_definite(
                               exact_wall_resistance(1, gap));
    check("wall: symmetric and positive definite", definite);
  }

  // A large sphere becomes a wall, with errors of the order of the ratio of the
  // radii, which two ratios remove. Held in the flow u = (z, 0, x), it has the
  // shear rate 5 at its pole.
  void
  check_pair_becomes_wall()
  {
    for (const double gap : {1e-6, 0.01})
      {
        const Matrix wall = exact_wall_resistance(1, gap);
        Matrix       limit(12, 14);
        limit.equ(2,
                  exact_pair_resistance(48, 1, gap),
                  -1,
                  exact_pair_resistance(24, 1, gap));

        double worst = 0;
        for (unsigned int i = 0; i < 6; ++i)
          for (unsigned int j = 0; j < 6; ++j)
            keep_worst(worst,
                       (limit(6 + i, 6 + j) - wall(i, j)) /
                         std::sqrt(wall(i, i) * wall(j, j)));
        check_close(text("unequal pair against the wall at a gap of ", gap),
                    worst,
                    0,
                    0.02);
        check_close("  its force in shear over the wall's",
                    limit(6, 13) / (5 * wall(0, 6)),
                    1,
                    0.05);
        check_close("  its torque in shear over the wall's",
                    limit(10, 13) / (5 * wall(4, 6)),
                    1,
                    0.05);
      }
  }
} // namespace


int
main()
{
  check_equal_pair();
  for (const double ratio : {1., 0.4, 3., 0.125, 8.})
    check_pair(ratio);
  check_wall();
  check_pair_becomes_wall();
}
