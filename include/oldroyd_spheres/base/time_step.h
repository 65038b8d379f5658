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

    /** Whether it is one of the instants that cross a jump in the forcing. */
    bool crosses_jump = false;

    /** No limit makes a step shorter than this share of the time. */
    static constexpr double instant = 1e-8;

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

    /** The value at the end of the step, by that. */
    template <typename Value>
    Value
    at_end(const Value &current, const Value &earlier) const
    {
      return current + extrapolation() * (current - earlier);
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
   * df/dt at a step's end, from f then, now and a step ago. It is of second
   * order if the step extrapolates, and zero for a step of size zero.
   */
  struct BackwardDifference
  {
    explicit BackwardDifference(const TimeStep &step)
    {
      const double r = step.extrapolation();
      if (step.size > 0)
        {
          of_next = (1 + 2 * r) / (1 + r) / step.size;
          of_last = r * r / (1 + r) / step.size;
        }
    }

    template <typename Value>
    Value
    operator()(const Value &next, const Value &now, const Value &earlier) const
    {
      return of_next * (next - now) - of_last * (now - earlier);
    }

    double of_next = 0;
    double of_last = 0;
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
