#pragma once

#include <cstdint>
#include <cstring>
#include <oldroyd_spheres/base/viscosity_law.h>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Splits a number z into stress(g) + r g, for a ViscosityLaw and a penalty r.
   * The law is tabulated as a broken line, so it costs the same whatever its
   * formula. Up to the yield stress, g is exactly zero.
   */
  class ProximalMap
  {
  public:
    /** The table spans 24 decades around the stress of the @p usual_rate. */
    ProximalMap(const ViscosityLaw &law, double r, double usual_rate);

    /** r g / z, which lies between 0 and 1. */
    double
    share_of_rate(const double z) const
    {
      // The knots are the doubles with the fewest digits, so a number's own
      // bits say where it lies among them.
      const double  excess = (z - yield_stress) * over_unit;
      const double  x      = std::clamp(excess, lowest, highest);
      std::uint64_t bits   = 0;
      std::memcpy(&bits, &x, sizeof(x));
      const std::uint64_t n = (bits >> dropped_bits) - first_knot;
      const double        t =
        double(bits & ((1ULL << dropped_bits) - 1)) / (1ULL << dropped_bits);
      const double share_of_excess =
        (table[n] + t * (table[n + 1] - table[n])) / x;
      return excess < 0 ?
               0 :
               share_of_excess * (yield_stress > 0 ? 1 - yield_stress / z : 1);
    }

  private:
    /** This leaves 32 knots to an octave, and errors of about 3e-5. */
    static constexpr int           dropped_bits = 47;
    static constexpr double        lowest = 0x1p-48, highest = 0x1p32;
    static constexpr std::uint64_t first_knot = (1023ULL - 48)
                                                << (52 - dropped_bits);

    double yield_stress, over_unit;

    /** r g over the unit, at each knot. */
    std::vector<double> table;
  };
} // namespace OldroydSpheres::internal
