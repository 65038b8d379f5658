#pragma once

#include <oldroyd_spheres/contacts/contact_point.h>

namespace OldroydSpheres::internal
{
  /**
   * The pairs whose rough surfaces touch. A force along the normal keeps each
   * from closing further, and never pulls. It is that of a damper so stiff that
   * the pair all but stands, which acts only while the pair is pressed.
   *
   * Which pairs are pressed depends on the solution: solve, revise(), and solve
   * again until that changes nothing.
   */
  class Touching
  {
  public:
    /** Gaps within this factor of the roughness count as closed. */
    static constexpr double slack = 1.01;

    Touching() = default;

    /** All pairs count as pressed at first. */
    Touching(const Parameters &parameters,
             const Bodies     &spheres,
             const Enclosure  &enclosure,
             double            step_size);

    /** @p system with the dampers of the pressed pairs. */
    RigidBodySystem
    added_to(RigidBodySystem system) const;

    /**
     * Press the pairs that close and free the others. Whether any changed, on
     * any rank.
     */
    bool
    revise(const PerBody<Vector6> &velocities);

    /** The pressed pairs, each with the gap that it is to keep. */
    std::vector<NearPair>
    pressed() const;

    /**
     * These forces' part in the suspension's stress, times the box's volume.
     */
    Matrix3
    first_moment(const PerBody<Vector6> &velocities) const;

  private:
    struct Touch
    {
      double
      opening_speed(const PerBody<Vector6> &velocities) const;

      NearPair     pair;
      ContactPoint point;
      double       damping;
      bool         is_pressed = true;
    };

    std::vector<Touch> touches;
    unsigned int       n_revisions = 0;
  };
} // namespace OldroydSpheres::internal
