// A sphere near a wall, in bispherical coordinates. All series are for unit
// radius, with the center at the height cosh(alpha) and the foci at
// +-c = +-sinh(alpha). They are recalled from the papers named, or derived
// where it says so.

#include <oldroyd_spheres/contacts/exact_resistance.h>

#include <deal.II/base/numbers.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace OldroydSpheres::internal
{
  namespace
  {
    using dealii::numbers::PI;
    using dealii::numbers::SQRT2;

    /// Every series falls like exp(-2 n alpha) times a power of n.
    int
    n_terms(const double alpha)
    {
      return 10 + static_cast<int>(15 / alpha);
    }

    // Brenner (1961), with b = (2n+1) alpha:
    //
    //                    n (n+1)     [ 2 sinh b + (2n+1) sinh 2 alpha     ]
    //   F = 8 pi c sum ------------  [ ------------------------------ - 1 ]
    //                  (2n-1)(2n+3)  [  4 sinh^2(b/2) - (2n+1)^2 c^2      ]
    double
    normal_force(const double alpha)
    {
      const double c = std::sinh(alpha);

      double sum = 0;
      for (int i = 1; i <= n_terms(alpha); ++i)
        {
          // The bracket over one denominator, where nothing overflows.
          const double n = i, m = 2 * n + 1, b = m * alpha;
          const double bracket =
            (-2 * std::expm1(-b) + m * std::sinh(2 * alpha) + m * m * c * c) /
            (4 * std::pow(std::sinh(b / 2), 2) - m * m * c * c);
          sum += n * (n + 1) / ((2 * n - 1) * (2 * n + 3)) * bracket;
        }
      return 8 * PI * c * sum;
    }

    // Jeffery (1915): T = 8 pi sum (c / sinh(n alpha))^3.
    double
    twist_torque(const double alpha)
    {
      double sum = 0;
      for (int n = 1; n <= n_terms(alpha); ++n)
        sum += std::pow(std::sinh(alpha) / std::sinh(n * alpha), 3);
      return 8 * PI * sum;
    }

    /// How the sphere's motion enters the n-th equations of parallel_loads().
    struct Forcing
    {
      double r;
      double C;
      double E;
    };

    /// O'Neill (1964): unit velocity along x.
    Forcing
    sliding(const double n, const double alpha)
    {
      // coth(x alpha) - 1, which keeps its digits as it decays.
      const auto q = [&](const double x) {
        return 2 / std::expm1(2 * x * alpha);
      };
      return {SQRT2 * (2 * q(n + 0.5) - q(n - 0.5) - q(n + 1.5)),
              0,
              2 * SQRT2 * q(n + 0.5)};
    }

    /// Dean and O'Neill (1963): unit angular velocity about y.
    Forcing
    rolling(const double n, const double alpha)
    {
      const auto csch = [&](const double x) {
        return 1 / std::sinh(x * alpha);
      };

      const double m     = 2 * n + 1;
      const double decay = std::exp(-(n + 0.5) * alpha);
      const double down  = std::exp(alpha) / (2 * n - 1);
      const double up    = std::exp(-alpha) / (2 * n + 3);
      return {-SQRT2 * decay / m *
                (m * m * (down + up) * csch(n + 0.5) -
                 (2 * n - 1) * csch(n - 0.5) - (2 * n + 3) * csch(n + 1.5)),
              -2 * SQRT2 * decay * (down - up) * csch(n + 0.5),
              SQRT2 * decay * (m * std::sinh(alpha) + (down - up) / 2) *
                csch(n + 0.5)};
    }

    /// What a sphere that slides or rolls exerts on the fluid.
    struct ParallelLoads
    {
      double force;  ///< Along x.
      double torque; ///< About y, through the center.
      double moment; ///< The integral of z times the force density along x.
    };

    // With k(n) = (n + 1/2) coth((n + 1/2) alpha) - coth(alpha), continuity
    // ties together the coefficients A(n) of the velocity normal to the wall:
    //
    //     [(2n-1) k(n-1) - (2n-3) k(n)] [below - n/(2n+1) A(n)]
    //   - [(2n+5) k(n) - (2n+3) k(n+1)] [(n+1)/(2n+1) A(n) - above] = r(n)
    //
    //   below = (n-1)/(2n-1) A(n-1),   above = (n+2)/(2n+3) A(n+1)
    //
    // Those of the pressure and of the velocity along x follow:
    //
    //   C(n) = forcing - 2 k(n) [below - A(n) + above]
    //   E(n) = forcing + k(n) [n below - (n+1) above]
    //
    // The loads are derived from the far field. Its part that is singular in
    // the sphere gives the force and the torque about the foot point, and the
    // whole pressure tends to 3 moment x z / (pi r^5):
    //
    //   force  = 2 sqrt(2) pi c     sum E(n)
    //   torque = sqrt(2) pi c^2     sum [(2n+1) E(n) - 4 n (n+1) A(n)]
    //   moment = sqrt(2) pi c^2 / 3 sum n (n+1) (2n+1) C(n)
    ParallelLoads
    parallel_loads(const double alpha, Forcing (*const motion)(double, double))
    {
      const int N = n_terms(alpha);

      std::vector<double>  k(N + 2);
      std::vector<Forcing> forcing(N + 2);
      for (int n = 0; n <= N + 1; ++n)
        {
          k[n] =
            (n + 0.5) / std::tanh((n + 0.5) * alpha) - 1 / std::tanh(alpha);
          forcing[n] = motion(n, alpha);
        }

      // Elimination leaves A(n) = offset(n) + slope(n) A(n+1), and A(N+1) = 0.
      std::vector<double> offset(N + 1), slope(N + 1), A(N + 2);
      for (int n = 1; n <= N; ++n)
        {
          const double left  = (2 * n - 1) * k[n - 1] - (2 * n - 3) * k[n];
          const double right = (2 * n + 5) * k[n] - (2 * n + 3) * k[n + 1];
          const double lower = left * (n - 1) / (2 * n - 1);
          const double upper = right * (n + 2) / (2 * n + 3);
          const double pivot =
            lower * slope[n - 1] - (left * n + right * (n + 1)) / (2 * n + 1);
          offset[n] = (forcing[n].r - lower * offset[n - 1]) / pivot;
          slope[n]  = -upper / pivot;
        }
      for (int n = N; n >= 1; --n)
        A[n] = offset[n] + slope[n] * A[n + 1];

      double force = 0, torque = 0, moment = 0;
      for (int i = 0; i <= N; ++i)
        {
          const double n     = i;
          const double below = i > 0 ? (n - 1) / (2 * n - 1) * A[i - 1] : 0;
          const double above = (n + 2) / (2 * n + 3) * A[i + 1];
          const double C     = forcing[i].C - 2 * k[i] * (below - A[i] + above);
          const double E = forcing[i].E + k[i] * (n * below - (n + 1) * above);
          force += E;
          torque += (2 * n + 1) * E - 4 * n * (n + 1) * A[i];
          moment += n * (n + 1) * (2 * n + 1) * C;
        }

      const double c = std::sinh(alpha);
      force *= 2 * SQRT2 * PI * c;
      torque *= SQRT2 * PI * c * c;
      moment *= SQRT2 * PI * c * c / 3;
      return {force, torque - std::cosh(alpha) * force, moment};
    }

    /// The resistance of a unit sphere.
    struct WallFunctions
    {
      double        normal;
      double        twist;
      ParallelLoads slide;
      ParallelLoads roll;
    };

    WallFunctions
    sum_series(const double gap)
    {
      const double alpha = std::acosh(1 + gap);
      return {normal_force(alpha),
              twist_torque(alpha),
              parallel_loads(alpha, sliding),
              parallel_loads(alpha, rolling)};
    }

    // The series need of the order of 1/sqrt(gap) terms. Below a small gap,
    // they are continued with the singular terms of Cox and Brenner (1967) and
    // Goldman, Cox and Brenner (1967). The error that this leaves is of the
    // order of gap ln(gap).
    WallFunctions
    wall_functions(const double gap)
    {
      constexpr double smallest_gap = 1e-5;
      if (gap >= smallest_gap)
        return sum_series(gap);

      static const WallFunctions at_smallest_gap = sum_series(smallest_gap);

      const double  logarithm = std::log(smallest_gap / gap);
      WallFunctions f         = at_smallest_gap;
      f.normal += 6 * PI * (1 / gap - 1 / smallest_gap + logarithm / 5);
      f.slide.force += 6 * PI * 8 / 15 * logarithm;
      f.slide.torque -= 8 * PI / 10 * logarithm;
      f.roll.force -= 6 * PI * 2 / 15 * logarithm;
      f.roll.torque += 8 * PI * 2 / 5 * logarithm;
      return f;
    }
  } // namespace


  dealii::FullMatrix<double>
  exact_wall_resistance(const double radius, const double gap)
  {
    AssertThrow(radius > 0 && gap > 0,
                dealii::ExcMessage("The radius and the gap must be positive."));

    const WallFunctions f = wall_functions(gap / radius);
    const double        a = radius, a2 = a * a, a3 = a2 * a;

    dealii::FullMatrix<double> R(6, 7);
    R(0, 0) = R(1, 1) = a * f.slide.force;
    R(2, 2)           = a * f.normal;
    R(3, 3) = R(4, 4) = a3 * f.roll.torque;
    R(5, 5)           = a3 * f.twist;
    R(0, 4) = R(4, 0) = a2 * f.roll.force;
    R(1, 3) = R(3, 1) = -a2 * f.roll.force;

    // By the reciprocal theorem, a load in the flow u = (z, 0, 0) is minus the
    // work that the forces of the matching unit motion do on u.
    R(0, 6) = -a2 * f.slide.moment;
    R(4, 6) = -a3 * f.roll.moment;
    return R;
  }
} // namespace OldroydSpheres::internal
