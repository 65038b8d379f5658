#pragma once

#include <oldroyd_spheres/spheres/near_pairs.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /**
   * Near its narrowest point, a gap widens by (k_1 x_1^2 + k_2 x_2^2) / 2.
   * These curvatures are those of both bodies together.
   */
  class GapShape
  {
  public:
    GapShape(const NearPair  &pair,
             const Bodies    &spheres,
             const Enclosure &enclosure);

    /**
     * Of the sphere whose gap to a wall resists squeezing as much (Cox 1974).
     */
    double
    reduced_radius() const;

    /**
     * The second body's radius, if both were spheres with that reduced radius.
     */
    double
    second_radius() const;

    /**
     * D, such that D L D is the resistance of this gap if L is that of a round
     * one with the reduced radius @p R. That holds for the leading terms of
     * squeezing, of rolling and of the Couette flow in sliding.
     */
    Matrix6
    weights_over(double R) const;

  private:
    Vector3                normal;
    std::array<Vector3, 2> directions;
    std::array<double, 2>  k               = {};
    double                 share_of_second = 1; ///< In the mean curvature.
  };
} // namespace OldroydSpheres::internal
