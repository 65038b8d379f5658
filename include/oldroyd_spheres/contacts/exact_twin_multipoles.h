#pragma once

#include <array>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The four problems into which the motion of two spheres splits. Each sphere
   * has a frame of its own, with z pointing at the other and y in common, and
   * both make the same unit motion in their frames.
   */
  enum class PairMotion
  {
    approach, ///< Translation along z.
    twist,    ///< Rotation about z.
    slide,    ///< Translation along x.
    roll      ///< Rotation about -y.
  };

  /**
   * The lowest multipoles of Lamb's solution around one sphere of radius a,
   * each as the coefficients of a power series in (a1 + a2)/r, with r the
   * distance between the centers. A sphere on its own has P_1 = 1 when it
   * translates and Q_1 = 1 when it rotates.
   */
  struct MultipoleSeries
  {
    std::vector<double> P_1; ///< Gives the force.
    std::vector<double> Q_1; ///< Gives the torque.
    std::vector<double> P_2; ///< Gives the stresslet.
  };

  /**
   * The twin multipole expansion of Jeffrey and Onishi (1984) for both spheres,
   * up to the power @p order. The cost grows with the cube of the order.
   */
  std::array<MultipoleSeries, 2>
  twin_multipoles(PairMotion motion,
                  double     second_over_first_radius,
                  int        order);
} // namespace OldroydSpheres::internal
