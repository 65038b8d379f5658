#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/polymer/modes.h>
#include <oldroyd_spheres/polymer/path_stretching.h>

#include <optional>

namespace OldroydSpheres::internal
{
  /**
   * Step 4 at single nodes, the paper's eqs. (34) and (35):
   *
   *     dC/dt = (grad u) C + C (grad u)^T - R(C) / lambda.
   *
   * The flow alone takes C to F C F^T, with F = (I - step grad u)^-1. That is
   * backward Euler for the Lie scheme. It is of second order if u is the mean
   * velocity along the path, as F is then the inverse gradient of the point of
   * departure. The second-order scheme relaxes before and after it.
   *
   * One deformation makes N1 too large by the factor (x / 2) coth(x / 2), in a
   * step of x relaxation times. So PathStretching takes over a long step.
   */
  class Stretching
  {
  public:
    Stretching(const Mode &mode, const TimeStep &step);

    /** The result is NaN where the step would turn the fluid inside out. */
    void
    apply(const BatchGradients &gradient, Tensors C, int n) const;

  private:
    void
    deform(const BatchGradients &gradient, Tensors C, int n) const;

    const ConstitutiveModel &model;
    double                   step_size;
    Interval                 before{0};
    Interval                 after{0};

    /** The paper relaxes A within F, and adds the source of C afterwards. */
    double damping = 0;
    double source  = 0;

    std::optional<PathStretching> long_step;
  };
} // namespace OldroydSpheres::internal
