#pragma once

#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/coupling/point_vector.h>
#include <oldroyd_spheres/discretization/node_layout.h>
#include <oldroyd_spheres/discretization/row_values.h>

namespace OldroydSpheres::internal
{
  /** The velocity at one time, less the Couette flow that the walls drive. */
  class Disturbance
  {
  public:
    explicit Disturbance(const NodeLayout &layout, bool has_inertia = false);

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

    /** A whole @p velocity at some place, less the mean there. */
    Vector3
    slip_of(const Vector3 &velocity, const Vector3 &place) const;

    /**
     * The u_x with which each row's features travel. It is the mean over the
     * plane in a slit, and over the row in a duct. Cylinders keep theirs in
     * place.
     */
    const RowValues &
    advection_velocities() const
    {
      return advection;
    }

    void
    swap(Disturbance &other);

    VectorField field;

    /** Its Couette part is what was left out. */
    UndisturbedFlow walls;

    /** Those that held it at the immersed walls. */
    PointVector wall_multipliers;

    /** With inertia only. The velocity w is what the means leave. */
    struct Fluctuations
    {
      Matrix3 mean_square; ///< Of w w over the channel, but for xy and yz.
      double  speed = 0;   ///< The largest |u_x - advection| + |u_y| + |u_z|.
    };
    Fluctuations fluctuations;

  private:
    void
    measure_fluctuations();

    const NodeLayout   &layout;
    bool                has_inertia;
    RowValues           means, advection;
    std::vector<double> maxima; ///< Of each component, plane by plane.
  };
} // namespace OldroydSpheres::internal
