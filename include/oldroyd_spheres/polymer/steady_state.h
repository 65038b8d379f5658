#pragma once

#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/modes.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Each mode's C in steady flow without spheres, on @p n_planes even planes
   * from wall to wall. The shear stress is linear across the gap,
   *
   *     eta_s rate + tau_xz(rate) = sigma_0 + z dp/dx,
   *
   * and sigma_0 is such that the rates add up to the walls' relative speed.
   */
  std::vector<std::vector<Symmetric>>
  steady_conformations(const Modes             &modes,
                       const Parameters::Fluid &fluid,
                       const UndisturbedFlow   &flow,
                       int                      n_planes);
} // namespace OldroydSpheres::internal
