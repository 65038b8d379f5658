#pragma once

#include <cmath>

namespace OldroydSpheres::internal
{
  /** One step in time, and the weights that the two schemes derive from it. */
  struct TimeStep
  {
    double start = 0;
    double size  = 0;

    /** Zero if there is no earlier state to draw on. */
    double previous_size = 0;

    bool is_second_order = true;

    double
    end() const
    {
      return start + size;
    }

    /** f(t + size) is about f(t) + extrapolation() (f(t) - f(t - previous)). */
    double
    extrapolation() const
    {
      return is_second_order && previous_size > 0 ? size / previous_size : 0;
    }

    /** The value in the middle of the step, as Adams and Bashforth take it. */
    template <typename Value>
    Value
    at_middle(const Value &current, const Value &earlier) const
    {
      return current + (extrapolation() / 2) * (current - earlier);
    }
  };

  /**
   * The trapezoidal rule for lambda m' + m = g over x = step / lambda, with the
   * exponential taken exactly: m(end) = decay m + start g(start) + end g(end).
   */
  struct RelaxationWeights
  {
    explicit RelaxationWeights(const double x)
      : decay(std::exp(-x))
      , end(x > 0 ? 1 + std::expm1(-x) / x : 0)
      , start(-std::expm1(-x) - end)
    {
    }

    double decay;
    double end;
    double start;
  };
} // namespace OldroydSpheres::internal
