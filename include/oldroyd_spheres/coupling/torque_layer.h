#pragma once

#include <oldroyd_spheres/coupling/point_mobility.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * A shell that has the right stresslet resists a spin too little, by a tenth
   * at a/h = 4.8. So the net torque of its multipliers acts on a second layer
   * of points, a little further out. Rigid motions stay exact.
   *
   * The layer has no multipliers of its own: it is part of the interpolation J.
   * Lengths are in cells.
   */
  class TorqueLayer
  {
  public:
    /** It is placed so that a sphere of this @p radius has the torque 8 pi a^3
     * omega. */
    TorqueLayer(double               radius,
                std::vector<Vector3> shell_points,
                const PointMobility &mobility);

    /** Take the net torque from the forces on the shell, and set those on the
     * layer to it. */
    void
    move_torque(Vector3 *on_shell, Vector3 *on_layer) const;

    /** The transpose: give the shell's velocities the mean spin of the layer's.
     */
    void
    move_spin(Vector3 *on_shell, const Vector3 *on_layer) const;

    /** From the center. */
    std::vector<Vector3> shell_points, points;
  };

  /** W, such that the forces W t at all of a cubed sphere's @p arms have the
   * torque t. */
  Matrix3
  unit_torques(const Vector3 &arm, std::size_t n_points);
} // namespace OldroydSpheres::internal
