#pragma once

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
      const double    f      = implicit_f(trace(C), t.length / 2);
      const double    e      = std::exp(-f * t.length);
      const Symmetric frozen = e * C + (1 - e) / f * identity;

      // Close to full extension f changes too fast for that, and backward Euler
      // takes over.
      const double f_end = implicit_f(trace(C), t.length);
      if (trace(frozen) < L2 && f < 1.5 * f_end)
        return frozen;
      return 1 / (1 + t.length * f_end) * (C + t.length * identity);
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
      const double root = std::sqrt(b * b + 4 * a * c);
      return b > 0 ? 2 * c / (b + root) : (root - b) / (2 * a);
    }

    double L2;
  };
} // namespace OldroydSpheres::internal
