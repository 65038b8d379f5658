#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

namespace OldroydSpheres::internal
{
  /** Hookean dumbbells: R = C - I. */
  struct OldroydB
  {
    explicit OldroydB(const Parameters::Fluid &) {}

    Symmetric
    stress(const Symmetric &C) const
    {
      return C - identity;
    }

    Symmetric
    relax(const Symmetric &C, const Interval &t) const
    {
      return identity + t.decay * (C - identity);
    }
  };
} // namespace OldroydSpheres::internal
