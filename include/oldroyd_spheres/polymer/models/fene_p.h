#pragma once

#include <oldroyd_spheres/base/exponential.h>
#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

namespace OldroydSpheres::internal
{
  /** Finite dumbbells: R = f C - I, with f = (L^2 - 3) / (L^2 - tr C). */
  struct FeneP
  {
    explicit FeneP(const Parameters::Fluid &fluid)
      : L2(fluid.constants.at("Extensibility"))
    {
    }

    Symmetric
    stress(const Symmetric &C) const
    {
      return (L2 - 3) / (L2 - trace(C)) * C - identity;
    }

    /** The result has tr C < L^2 even if stretching has taken C past that. */
    Symmetric
    relax(const Symmetric &C, const Interval &t) const
    {
      // Second order: the exact solution with f frozen at the middle.
      const double T = trace(C);
      const double f = implicit_f(T, t.length / 2);
      const double e = exponential(-f * t.length), gain = (1 - e) / f;

      // Close to full extension f changes too fast for that, and backward Euler
      // takes over. Both are computed, as a branch would not be vectorized.
      const double f_end = implicit_f(T, t.length);
      const double kept  = 1 / (1 + t.length * f_end);
      const double mild  = int(e * T + 3 * gain < L2) & int(f < 1.5 * f_end);
      return (mild * e + (1 - mild) * kept) * C +
             (mild * gain + (1 - mild) * kept * t.length) * identity;
    }

    TraceLimit
    trace_limit() const
    {
      return {L2, "Extensibility"};
    }

    /**
     * f after a backward Euler step of length t from the trace T: the positive
     * root of L^2 - (L^2 - 3) / f = (T + 3 t) / (1 + t f).
     */
    double
    implicit_f(const double T, const double t) const
    {
      const double a = L2 * t, b = L2 - T - L2 * t, c = L2 - 3;
      const double q = (std::abs(b) + std::sqrt(b * b + 4 * a * c)) / 2;
      return (b > 0 ? c : q) / (b > 0 ? q : a);
    }

    double L2;
  };
} // namespace OldroydSpheres::internal
