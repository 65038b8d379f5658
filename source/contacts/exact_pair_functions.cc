#include <oldroyd_spheres/contacts/exact_pair_functions.h>
#include <oldroyd_spheres/contacts/exact_twin_multipoles.h>

#include <boost/math/tools/rational.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

namespace OldroydSpheres::internal
{
  namespace
  {
    // This function of z has the singularity g at z = 1 and no other:
    //
    //   f(z) = g1 / (2 (1-z)) - g2 ln(1-z) - 2 g3 (1-z) ln(1-z)
    //
    // So f(z) + f(-z) serves for an even series and f(z) - f(-z) for an odd
    // one.
    double
    singular_part(const Singularity &g, const double one_minus_z)
    {
      return g.g1 / (2 * one_minus_z) -
             (g.g2 + 2 * g.g3 * one_minus_z) * std::log(one_minus_z);
    }

    /// The coefficient of z^k in f(z).
    double
    singular_coefficient(const Singularity &g, const double k)
    {
      if (k == 0)
        return g.g1 / 2;
      if (k == 1)
        return g.g1 / 2 + g.g2 + 2 * g.g3;
      return g.g1 / 2 + g.g2 / k - 2 * g.g3 / (k * (k - 1));
    }

    /**
     * The functions of a sphere whose partner is @p l times as large. The
     * singularities are the lubrication results of Jeffrey and Onishi (1984)
     * and Jeffrey (1992), as recalled. A wrong one would leave a tail in its
     * series, and the tests look for that.
     */
    PairFunctions
    make_functions(const double           l,
                   const MultipoleSeries &approach,
                   const MultipoleSeries &twist,
                   const MultipoleSeries &slide,
                   const MultipoleSeries &roll)
    {
      const double l2 = l * l, l3 = l2 * l, l4 = l3 * l;
      const double d = 1 + l, d2 = d * d, d3 = d2 * d;

      // clang-format off
      const Singularity
        XA  {2 * l2 / d3,
             (l + 7 * l2 + l3) / (5 * d3),
             (1 + 18 * l - 29 * l2 + 18 * l3 + l4) / (42 * d3)},
        XG  {3 * l2 / d3,
             3 * (l + 12 * l2 - 4 * l3) / (10 * d3),
             (5 + 181 * l - 453 * l2 + 566 * l3 - 65 * l4) / (140 * d3)},
        XC  {0, 0, -l2 / (4 * d)},
        YA  {0, 4 * (2 * l + l2 + 2 * l3) / (15 * d3),
             2 * (16 - 45 * l + 58 * l2 - 45 * l3 + 16 * l4) / (375 * d3)},
        YB  {0, -(4 * l + l2) / (5 * d2),
             -(32 - 33 * l + 83 * l2 + 43 * l3) / (250 * d2)},
        YG  {0, (4 * l - l2 + 7 * l3) / (10 * d3),
             (32 - 179 * l + 532 * l2 - 356 * l3 + 221 * l4) / (500 * d3)},
        YC11{0, 2 * l / (5 * d),
             (8 + 6 * l + 33 * l2) / (125 * d)},
        YC12{0, l2 / (10 * d),
             (43 * l - 24 * l2 + 43 * l3) / (500 * d)},
        YH11{0, (2 * l - l2) / (10 * d2),
             (16 - 61 * l + 180 * l2 + 2 * l3) / (500 * d2)},
        YH12{0, (l2 + 7 * l3) / (20 * d2),
             (43 * l + 147 * l2 - 185 * l3 + 221 * l4) / (1000 * d2)};
      // clang-format on

      // Both spheres move in a series. Each reflection changes the parity of
      // the power, so the parity tells which of them a term began with.
      const auto split = [](const std::vector<double>  &series,
                            const double                scale,
                            const ContactSeries::Parity own_parity,
                            const Singularity          &own,
                            const Singularity          &other) {
        const auto other_parity = own_parity == ContactSeries::even ?
                                    ContactSeries::odd :
                                    ContactSeries::even;
        return PairFunction{{{series, scale, own_parity, own},
                             {series, scale, other_parity, other}}};
      };

      return {split(approach.P_1, 1, ContactSeries::even, XA, XA),
              split(approach.P_2, 3. / 4, ContactSeries::odd, XG, XG),
              split(twist.Q_1, 1, ContactSeries::even, XC, XC),
              split(slide.P_1, 1, ContactSeries::even, YA, YA),
              split(slide.Q_1, 2, ContactSeries::odd, YB, YB),
              split(slide.P_2, 3. / 4, ContactSeries::odd, YG, YG),
              split(roll.Q_1, 1, ContactSeries::even, YC11, YC12),
              split(roll.P_2, -3. / 8, ContactSeries::even, YH11, YH12)};
    }

    std::array<PairFunctions, 2>
    compute_functions(const double ratio)
    {
      // The error goes like (disparity / order)^2 and the cost like order^3.
      const double disparity = std::max(ratio, 1 / ratio);
      const int    order =
        static_cast<int>(std::clamp(40 * disparity, 200., 400.));

      const auto approach = twin_multipoles(PairMotion::approach, ratio, order);
      const auto twist    = twin_multipoles(PairMotion::twist, ratio, order);
      const auto slide    = twin_multipoles(PairMotion::slide, ratio, order);
      const auto roll     = twin_multipoles(PairMotion::roll, ratio, order);
      return {
        {make_functions(ratio, approach[0], twist[0], slide[0], roll[0]),
         make_functions(1 / ratio, approach[1], twist[1], slide[1], roll[1])}};
    }
  } // namespace


  ContactSeries::ContactSeries(const std::vector<double> &coefficients,
                               const double               scale,
                               const Parity               parity,
                               const Singularity         &singularity)
    : parity(parity)
    , singularity(singularity)
  {
    for (unsigned int k = (parity == even ? 0 : 1); k < coefficients.size();
         k += 2)
      remainder.push_back(scale * coefficients[k] -
                          2 * singular_coefficient(singularity, k));
  }


  double
  ContactSeries::operator()(const double gap_over_distance) const
  {
    const double z        = 1 - gap_over_distance;
    const double near     = singular_part(singularity, gap_over_distance);
    const double mirrored = singular_part(singularity, 1 + z);
    const double rest     = boost::math::tools::evaluate_polynomial(
      remainder.data(), z * z, remainder.size());
    return parity == even ? near + mirrored + rest : near - mirrored + z * rest;
  }


  double
  ContactSeries::truncation_error() const
  {
    // Terms that fall like 1/i^3 add up to i/2 times the i-th.
    return std::abs(remainder.back()) * static_cast<double>(remainder.size()) /
           2;
  }


  const std::array<PairFunctions, 2> &
  pair_functions(const double second_over_first_radius)
  {
    static std::map<double, std::array<PairFunctions, 2>> cache;
    static std::mutex                                     mutex;

    const double                      ratio = second_over_first_radius;
    const std::lock_guard<std::mutex> lock(mutex);
    if (cache.count(ratio) == 0)
      cache.emplace(ratio, compute_functions(ratio));
    return cache.at(ratio);
  }
} // namespace OldroydSpheres::internal
