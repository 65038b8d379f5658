#pragma once

#include <oldroyd_spheres/parameters/parameters.h>

namespace OldroydSpheres::internal
{
  /** Whether there is a polymer, and it has the high-order stencils. */
  inline bool
  has_high_order_polymer(const Parameters &parameters)
  {
    return parameters.fluid.polymer_viscosity > 0 &&
           parameters.method.stencils ==
             Parameters::Method::Stencils::high_order;
  }

  /** Whether there is a polymer, and it has the paper's stencils. */
  inline bool
  has_published_polymer(const Parameters &parameters)
  {
    return parameters.fluid.polymer_viscosity > 0 &&
           !has_high_order_polymer(parameters);
  }
} // namespace OldroydSpheres::internal
