#pragma once

namespace OldroydSpheres::internal
{
  /**
   * In a gap of a few cells, the grid's own elastic force between sliding
   * surfaces is too small, or even of the wrong sign. This is what it and the
   * thin film's force lack together at first order in Wi, as an addition to the
   * film's coefficient p of sliding.
   *
   * Lengths are in cells. The @p radius is the smaller one, and the @p contrast
   * is the difference of the two radii over their sum, which is 1 at a wall.
   */
  double
  missed_parting(double gap, double radius, double contrast);
} // namespace OldroydSpheres::internal
