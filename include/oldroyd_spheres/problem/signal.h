#pragma once

#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /** The recent course of some values that share a unit, step by step. */
  class Signal
  {
  public:
    /**
     * A coarse grid gives a body that crosses a cell in each step up to this.
     */
    static constexpr double noise = 0.03;

    /** Bends up to `noise` times the @p scale are no part of a zigzag. */
    void
    add(const Vector6 &next, const double step_size, const double scale)
    {
      const Vector6 next_slope = (next - value) / step_size;
      const Vector6 next_bend =
        n_values < 2 ? Vector6() : (next_slope - slope) * step_size / 4;
      const bool has_flipped =
        next_bend.norm() > noise * scale &&
        next_bend * bend < -next_bend.norm() * bend.norm() / 2;

      change      = n_values < 1 ? 0 : (next - value).norm();
      n_flips     = has_flipped ? n_flips + 1 : 0;
      least_scale = n_flips > 1 ? std::min(least_scale, scale) : scale;
      value       = next;
      slope       = next_slope;
      bend        = next_bend;
      ++n_values;
    }

    /**
     * Of a zigzag, over the least scale since it began, as it may feed that.
     */
    double
    amplitude() const
    {
      return least_scale > 0 ? bend.norm() / least_scale : 0;
    }

    Vector6 value;
    double  change = 0; ///< In the last step.

    /** The departure from a straight line. Of a zigzag, it is the amplitude. */
    Vector6 bend;

    /** In how many steps in a row the bend has been reversed. */
    unsigned int n_flips = 0;

  private:
    Vector6       slope;
    double        least_scale = 0;
    std::uint64_t n_values    = 0;
  };
} // namespace OldroydSpheres::internal
