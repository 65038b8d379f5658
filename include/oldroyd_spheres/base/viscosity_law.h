#pragma once

#include <algorithm>
#include <functional>
#include <optional>

namespace OldroydSpheres::internal
{
  /**
   * A generalized Newtonian fluid: its viscosity depends on the shear rate g =
   * sqrt(2 D : D), and its stress is that viscosity times g. A yield stress is
   * a viscosity that grows as 1 / g toward rest.
   */
  class ViscosityLaw
  {
  public:
    explicit ViscosityLaw(std::function<double(double rate)> viscosity);

    /** At rest it may be infinite, so the slightest rate stands in for zero. */
    double
    viscosity(const double rate) const
    {
      return law(std::max(rate, least_rate));
    }

    double
    stress(const double rate) const
    {
      return rate > 0 ? rate * viscosity(rate) : yield_stress;
    }

    /** The g at which the stress plus @p extra_viscosity times g has this @p
     * value. It is zero up to the yield stress. */
    double
    rate_at(double value, double extra_viscosity = 0) const;

    /** d ln(stress) / d ln(g), which is a power law's index. */
    double
    index(double rate) const;

    /** A rate near the @p usual one at which the stress falls or is not a
     * positive number, if there is any. */
    std::optional<double>
    faulty_rate(double usual) const;

    double yield_stress = 0;

  private:
    /** Far beyond any rate, in any units. */
    static constexpr double least_rate = 1e-60, highest_rate = 1e60;

    std::function<double(double)> law;
  };
} // namespace OldroydSpheres::internal
