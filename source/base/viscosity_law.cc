#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <oldroyd_spheres/base/viscosity_law.h>

namespace OldroydSpheres::internal
{
  ViscosityLaw::ViscosityLaw(std::function<double(double)> viscosity)
    : law(std::move(viscosity))
  {
    // A power law's stress would still fall over these decades.
    constexpr double decades = 1e10, level = 0.99;
    if (stress(least_rate) > level * stress(decades * least_rate))
      yield_stress = stress(least_rate);
  }

  double
  ViscosityLaw::rate_at(const double value, const double extra_viscosity) const
  {
    const auto excess = [&](const double rate) {
      return stress(rate) + extra_viscosity * rate - value;
    };
    if (std::isnan(value))
      return value;
    if (value <= yield_stress || excess(least_rate) >= 0)
      return 0;

    // Bisection of the logarithm finds the octave, and Alefeld's method the
    // rest.
    double low = least_rate, high = highest_rate;
    while (high > 2 * low)
      {
        const double middle               = std::sqrt(low * high);
        (excess(middle) < 0 ? low : high) = middle;
      }
    if (!(excess(high) > 0))
      return high;
    std::uintmax_t most_iterations = 100;
    return boost::math::tools::toms748_solve(
             excess,
             low,
             high,
             boost::math::tools::eps_tolerance<double>(),
             most_iterations)
      .first;
  }

  double
  ViscosityLaw::index(const double rate) const
  {
    return std::log2(stress(2 * rate) / stress(rate));
  }

  std::optional<double>
  ViscosityLaw::faulty_rate(const double usual) const
  {
    constexpr int    n_octaves = 24, samples_per_octave = 8;
    constexpr double round_off = 1e-12;
    double           below     = 0;
    for (int n = -n_octaves * samples_per_octave;
         n <= n_octaves * samples_per_octave;
         ++n)
      {
        const double rate  = usual * std::exp2(1. * n / samples_per_octave),
                     value = stress(rate);
        if (!std::isfinite(value) || value <= (1 - round_off) * below)
          return rate;
        below = value;
      }
    return std::nullopt;
  }
} // namespace OldroydSpheres::internal
