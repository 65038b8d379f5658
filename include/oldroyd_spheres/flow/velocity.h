#pragma once

#include <oldroyd_spheres/discretization/node_map.h>

namespace OldroydSpheres::internal
{
  /** The velocity at one time, less the simple shear between the walls. */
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
     * With the shear added, the speed that limits explicit transport. Lax and
     * Wendroff's step needs the sum of the Courant numbers' 2/3 powers below 1.
     */
    double
    transport_speed(double shear_rate) const;

    void
    swap(Disturbance &other);

    VectorField field;

  private:
    const NodeMap      &nodes;
    std::vector<double> means;  ///< Of u_x, plane by plane.
    std::vector<double> maxima; ///< Of each component, likewise.
  };

  /** u = simple shear + latest + weight (latest - earlier), ghosts included. */
  void
  write_total_velocity(const NodeMap     &nodes,
                       double             shear_rate,
                       const Disturbance &latest,
                       const Disturbance &earlier,
                       double             weight,
                       VectorField       &u);
} // namespace OldroydSpheres::internal
