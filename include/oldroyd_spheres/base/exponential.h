#pragma once

#include <cstdint>
#include <cstring>

namespace OldroydSpheres::internal
{
  /**
   * exp(x) to round-off, for |x| up to 700, and constant beyond. Unlike a call
   * of std::exp, it leaves a loop fit to be vectorized.
   */
  inline double
  exponential(double x)
  {
    x = x < -700 ? -700 : x;
    x = x > 700 ? 700 : x;

    // x = k ln 2 + r. Adding 1.5 * 2^52 rounds k into the lowest bits.
    constexpr double shift   = 0x1.8p52;
    const double     shifted = x * 0x1.71547652b82fep0 + shift;
    const double     k       = shifted - shift;
    const double r = x - k * 0x1.62e42fee00000p-1 - k * 0x1.a39ef35793c76p-33;

    // exp(r) = P(r) / P(-r), Pade's fraction of degree 6, as |r| is below 0.35.
    const double s     = r * r;
    const double even  = 665280 + s * (75600 + s * (840 + s));
    const double odd   = r * (332640 + s * (10080 + s * 42));
    const double exp_r = 1 + 2 * odd / (even - odd);

    // 2^k has the exponent k + 1023, and no other bits.
    std::uint64_t bits  = 0;
    double        power = 0;
    std::memcpy(&bits, &shifted, sizeof bits);
    bits = (bits + 1023) << 52U;
    std::memcpy(&power, &bits, sizeof bits);
    return power * exp_r;
  }
} // namespace OldroydSpheres::internal
