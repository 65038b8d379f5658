#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/both_sides_diffusion.h>

namespace OldroydSpheres::internal
{
  /**
   * What the high-order stencils need without the grad-div term.
   *
   * The pressure mesh then leaves short waves in the velocity, which do not
   * move with the fluid. The polymer would resist them with a lag, and push a
   * sphere aside as it crosses the grid. So there is a least added viscosity,
   * which is not taken off for waves of under four cells along x.
   */
  struct ShortWaveDamping
  {
    ShortWaveDamping(const TimeStep            &step,
                     const Parameters::Fluid   &fluid,
                     const std::vector<double> &stiffnesses,
                     double                     solvent);

    /** Fit a step's extrapolation to it, for the resistance @p g. Returns the
     * trend at equal steps. */
    double
    adjust(double g, double trend, BothSidesDiffusion &added) const;

    double solvent;
    double least_viscosity = 0;

    /** The part of the polymer's lag that cancels that viscosity's, and is not
     * made up for. */
    double lag = 0;
  };
} // namespace OldroydSpheres::internal
