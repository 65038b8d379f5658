#pragma once

#include <oldroyd_spheres/base/channel.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/parameters/parameters.h>

namespace OldroydSpheres::internal
{
  Channel
  channel_of(const Parameters::Domain &domain);

  /** Its values may not be finite, if the expressions in Flow are not. */
  UndisturbedFlow
  undisturbed_flow(const Parameters &parameters, double time);
} // namespace OldroydSpheres::internal
