#pragma once

namespace OldroydSpheres::internal
{
  /** Coefficients of a parting force: of v . v, of u . u and of v . u. */
  struct PartingCoefficients
  {
    double sliding = 0, rolling = 0, both = 0;
  };

  /**
   * In a gap of a few cells, the grid's own elastic force is too small between
   * surfaces that slide, and too large at a wall if they roll. This is what it
   * and the thin film's force lack together at first order in Wi, as an
   * addition to the film's coefficients.
   *
   * Lengths are in cells. The @p radius is the smaller one. The @p contrast
   * is the first radius less the second, over their sum. At a wall it is 1.
   */
  PartingCoefficients
  missed_parting(double gap,
                 double radius,
                 double contrast,
                 bool   is_immersed_wall);
} // namespace OldroydSpheres::internal
