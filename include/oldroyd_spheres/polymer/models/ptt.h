#pragma once

#include <oldroyd_spheres/base/exponential.h>
#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

namespace OldroydSpheres::internal
{
  /** Phan-Thien and Tanner: R = exp(epsilon tr X) X, with X = C - I. */
  struct PhanThienTanner
  {
    explicit PhanThienTanner(const Parameters::Fluid &fluid)
      : epsilon(fluid.constants.at("PTT epsilon"))
    {
    }

    Symmetric
    stress(const Symmetric &C) const
    {
      return C - identity;
    }

    /** X decays exponentially, at the rate of the interval's middle. */
    Symmetric
    relax(const Symmetric &C, const Interval &t) const
    {
      // With y = epsilon tr X, y' = -exp(y) y. The half step is linearly
      // implicit, so that it does not overshoot where the rate is high.
      const double y      = epsilon * (trace(C) - 3);
      const double half   = t.length / 2 * exponential(y > 100 ? 100 : y);
      const double middle = y - half * y / (1 + half * (1 + std::abs(y)));
      return identity +
             exponential(-t.length * exponential(middle)) * (C - identity);
    }

    double epsilon;
  };
} // namespace OldroydSpheres::internal
