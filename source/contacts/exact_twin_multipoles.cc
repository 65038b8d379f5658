#include <oldroyd_spheres/contacts/exact_twin_multipoles.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    /// One term of the power series of Lamb's three multipoles of a degree.
    struct Multipoles
    {
      double P = 0; ///< The pressure.
      double V = 0; ///< With P, the potential flow.
      double Q = 0; ///< The swirl.
    };

    /// The multipoles of one sphere, by degree n and power k of (a1 + a2)/r.
    class Expansion
    {
    public:
      explicit Expansion(const int order)
        : n_degrees(order / 2 + 4)
        , terms(order + 5, std::vector<Multipoles>(n_degrees))
      {
      }

      // The recurrence reads along n + k = constant, so that is a row. It also
      // reaches down to k = -2, where it finds zeros.
      Multipoles &
      operator()(const int n, const int k)
      {
        return terms[n + k + 2][n];
      }

      const int n_degrees;

    private:
      std::vector<std::vector<Multipoles>> terms;
    };

    /// The factors of the recurrence that depend on the other sphere's degree.
    struct Weights
    {
      double w;
      double w_c;
      double w_times_s;
      double w_over_s;
      double w_over_2s_plus_1;
    };

    using WeightTable = std::vector<std::vector<Weights>>;

    WeightTable
    tabulate_weights(const int m, const double t, const int n_degrees)
    {
      WeightTable table(n_degrees, std::vector<Weights>(n_degrees));
      for (int i = 1; i < n_degrees; ++i)
        {
          const double n = i;
          double       w = (m == 0 ? n + 1 : 1) * std::pow(t, n - 1) * (1 - t);
          for (int j = 1; j < n_degrees; ++j)
            {
              const double s = j;
              const double c = (n * s * (n + s - 2 * n * s - 2) -
                                m * (2 * n * s - 4 * s - 4 * n + 2)) /
                               (s * (2 * s - 1) * (n + s));
              table[i][j] = {w, w * c, w * s, w / s, w / (2 * s + 1)};
              w *= (1 - t) * (n + s + 1) / (s + 1 - m);
            }
        }
      return table;
    }

    // The recurrence of Jeffrey and Onishi (1984, recalled) for the azimuthal
    // number m = 0 or 1. Theirs expands in both radii; at a given ratio one
    // index is enough, which saves a factor of the order in cost. Here t is
    // this sphere's share of a1 + a2, primes mark the other sphere, the sums
    // run over its degree s, and j = k - n - s:
    //
    //   P(n,k) = -(-1)^m / (2n+2) sum w [ (2n+1) c              P'(s,j+1)
    //                                   + n (2n-1) t^2          P'(s,j-1)
    //                                   + n (4n^2-1) t'^2/(2s+1) V'(s,j-1)
    //                                   - 4/3 m (4n^2-1) t'     Q'(s,j) ]
    //   V(n,k) = P(n,k) - (-1)^m 2n t^2 / ((n+1)(2n+3)) sum w P'(s,j-1)
    //   Q(n,k) = t / (n+1) sum w [ s t' Q'(s,j-1) - 3m / (2ns) P'(s,j) ]
    //
    //   w = binomial(n+s, n+m) t^(n-1) t'^s
    //   c = [ns (n+s-2ns-2) - m (2ns-4s-4n+2)] / (s (2s-1) (n+s))
    Multipoles
    reflect(Expansion                  &other,
            const std::vector<Weights> &weights,
            const int                   m,
            const double                t,
            const int                   n,
            const int                   k)
    {
      double P_c = 0, P = 0, V = 0, Q = 0, Q_s = 0, P_over_s = 0;

      // A multipole of degree s starts at the power s - 1.
      for (int s = 1; 2 * s <= k - n + 2; ++s)
        {
          const int      j = k - n - s;
          const Weights &f = weights[s];
          P_c += f.w_c * other(s, j + 1).P;
          P += f.w * other(s, j - 1).P;
          V += f.w_over_2s_plus_1 * other(s, j - 1).V;
          Q += f.w * other(s, j).Q;
          Q_s += f.w_times_s * other(s, j - 1).Q;
          P_over_s += f.w_over_s * other(s, j).P;
        }

      const double sign    = (m == 0 ? -1 : 1);
      const double t_other = 1 - t;

      Multipoles result;
      result.P =
        sign / (2 * n + 2) *
        ((2 * n + 1) * P_c + n * (2 * n - 1) * t * t * P +
         (4 * n * n - 1) * t_other * (n * t_other * V - 4. / 3 * m * Q));
      result.V = result.P + sign * 2 * n * t * t / ((n + 1) * (2 * n + 3)) * P;
      result.Q = t / (n + 1) * (t_other * Q_s - 1.5 * m / n * P_over_s);
      return result;
    }
  } // namespace


  std::array<MultipoleSeries, 2>
  twin_multipoles(const PairMotion motion,
                  const double     second_over_first_radius,
                  const int        order)
  {
    const bool rotates =
      motion == PairMotion::twist || motion == PairMotion::roll;
    const int m =
      (motion == PairMotion::slide || motion == PairMotion::roll) ? 1 : 0;

    const double                ratio = second_over_first_radius;
    const std::array<double, 2> t = {{1 / (1 + ratio), ratio / (1 + ratio)}};

    std::array<Expansion, 2>   spheres = {{Expansion(order), Expansion(order)}};
    std::array<WeightTable, 2> weights;
    for (const int i : {0, 1})
      {
        weights[i] = tabulate_weights(m, t[i], spheres[i].n_degrees);
        spheres[i](1, 0) =
          rotates ? Multipoles{0, 0, t[i]} : Multipoles{1, 1, 0};
      }

    // A term of degree n adds at least n powers on its way back to the lowest
    // degrees, so those with n + k > order are needed only for n <= 2.
    for (int k = 1; k <= order; ++k)
      for (const int i : {0, 1})
        for (int n = 1; n <= std::min(k + 1, std::max(order - k, 2)); ++n)
          spheres[i](n, k) =
            reflect(spheres[1 - i], weights[i][n], m, t[i], n, k);

    std::array<MultipoleSeries, 2> series;
    for (const int i : {0, 1})
      {
        const double surface_speed = rotates ? t[i] : 1;
        for (int k = 0; k <= order; ++k)
          {
            series[i].P_1.push_back(spheres[i](1, k).P / surface_speed);
            series[i].Q_1.push_back(spheres[i](1, k).Q / surface_speed);
            series[i].P_2.push_back(spheres[i](2, k).P / surface_speed);
          }
      }
    return series;
  }
} // namespace OldroydSpheres::internal
