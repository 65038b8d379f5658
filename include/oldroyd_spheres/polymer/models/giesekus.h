#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

namespace OldroydSpheres::internal
{
  /** Anisotropic drag: R = X + alpha X^2, with X = C - I. */
  struct Giesekus
  {
    explicit Giesekus(const Parameters::Fluid &fluid)
      : alpha(fluid.constants.at("Mobility factor"))
    {
    }

    Symmetric
    stress(const Symmetric &C) const
    {
      return C - identity;
    }

    /** The exact solution: X(t) = e X (I + alpha (1 - e) X)^-1, e = exp(-t). */
    Symmetric
    relax(const Symmetric &C, const Interval &t) const
    {
      const Symmetric X = C - identity;
      return identity +
             t.decay * commuting_product(
                         X, inverse(identity + alpha * (1 - t.decay) * X));
    }

    double alpha;
  };
} // namespace OldroydSpheres::internal
