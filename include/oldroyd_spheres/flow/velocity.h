#pragma once

#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/discretization/node_map.h>

namespace OldroydSpheres::internal
{
  /** The velocity at one time, less the Couette flow that the walls drive. */
  class Disturbance
  {
  public:
    explicit Disturbance(const NodeMap &nodes);

    /** Once `field` has changed, fetch its ghosts and take its means. */
    void
    update();

    /** The volume flux along x. */
    double
    flow_rate() const;

    /** The mean of du_x/dz at both walls. */
    double
    wall_slope() const;

    /**
     * With Couette flow added, the speed that limits explicit transport. Lax
     * and Wendroff's step needs the sum of the Courant numbers' 2/3 powers
     * below 1.
     */
    double
    transport_speed(const UndisturbedFlow &flow) const;

    /** Of u_x, for each plane. */
    const std::vector<double> &
    plane_means() const
    {
      return means;
    }

    void
    swap(Disturbance &other);

    VectorField field;

  private:
    const NodeMap      &nodes;
    std::vector<double> means;
    std::vector<double> maxima; ///< Of each component, plane by plane.
  };
} // namespace OldroydSpheres::internal
