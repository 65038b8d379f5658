#pragma once

#include <oldroyd_spheres/polymer/batch_tensors.h>
#include <oldroyd_spheres/polymer/deformation.h>

#include <optional>

namespace OldroydSpheres::internal
{
  /**
   * dC/dt = (grad u) C + C (grad u)^T - R(C) / lambda along a path, each end of
   * which has its own gradient:
   *
   *     relax, deform, relax;  be carried;  deform, relax.
   *
   * For a short step that is Simpson's rule. The five lengths are such that an
   * Oldroyd-B fluid is exact for any step, both in simple shear and in a weak
   * flow that changes linearly.
   */
  class PathStretching
  {
  public:
    PathStretching(const ConstitutiveModel &model,
                   double                   relaxation_time,
                   double                   step_size);

    /** The part before transport, with the gradient at the path's start. See
     * ConstitutiveModel::relax_weakened() for the shares. */
    void
    depart(const BatchGradients &gradient,
           Tensors               C,
           int                   n,
           const double         *yield_share = nullptr) const;

    /** The part after it, with the gradient at the path's end. */
    void
    arrive(const BatchGradients &gradient,
           Tensors               C,
           int                   n,
           const double         *yield_share = nullptr) const;

  private:
    void
    relax(unsigned int part, Tensors C, int n, const double *yield_share) const;

    const ConstitutiveModel &model;
    std::array<Interval, 3>  relaxing{Interval(0), Interval(0), Interval(0)};
    std::array<double, 2>    deforming = {};
  };

  /** Uniform simple shear over a step, in which the rate changes linearly. */
  struct PlaneShear
  {
    Symmetric conformation; ///< At the start.
    double    start_rate = 0;
    double    end_rate   = 0;
  };

  /**
   * C -> F C F^T, which takes the result of one PathStretching step in a
   * plane's shear to that of many short ones. It makes other models exact in
   * uniform shear as well, and keeps C positive definite.
   */
  struct ShearCorrection
  {
    /**
     * A model may bound tr C. So no node's trace is raised beyond both its own
     * and the plane's.
     */
    void
    apply(Tensors C, int n) const;

    Deformation F;
    double      plane_trace; ///< After the many steps.
  };

  /**
   * One for each shear, or an empty list if none needs one. Nothing if the
   * step is too long for them to converge.
   */
  std::optional<std::vector<ShearCorrection>>
  shear_corrections(const ConstitutiveModel       &model,
                    double                         relaxation_time,
                    double                         step_size,
                    const std::vector<PlaneShear> &shears);
} // namespace OldroydSpheres::internal
