#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/coupling/multiplier_points.h>
#include <oldroyd_spheres/coupling/sphere_points.h>

namespace OldroydSpheres::internal
{
  /**
   * Ties the spheres to the grid through the constraint J u = K U: at each
   * multiplier point, the fluid has the velocity of the sphere. The multiplier
   * lambda is the force that the point exerts on the fluid.
   */
  class Coupling
  {
  public:
    /** The latest multipliers, from which the next solve starts. */
    struct History
    {
      std::vector<std::vector<NodeIndex>> interior_nodes;
      std::vector<double>                 multipliers;
      std::vector<double>                 earlier_multipliers;
    };

    Coupling(const Parameters     &parameters,
             const Discretization &discretization);

    /** Put the points where the spheres now are. */
    void
    place(const std::vector<Sphere> &spheres);

    unsigned int
    n_spheres() const
    {
      return spheres.size();
    }

    /** Where a sphere's part of a PointVector begins. */
    unsigned int
    offset(const unsigned int sphere) const
    {
      return offsets[sphere];
    }

    /** Add K U to the velocities at the points. */
    void
    add_rigid_motion(const std::vector<Vector6> &U,
                     PointVector                &velocities) const;

    /** K^T lambda: each sphere's force and torque on the fluid. */
    std::vector<Vector6>
    total_loads(const PointVector &multipliers) const;

    /** Each sphere's sum of arm times multiplier. */
    std::vector<Matrix3>
    first_moments(const PointVector &multipliers) const;

    /**
     * The part of the latest multipliers along x that the kernel spreads onto
     * or past a wall: that of the upper wall minus that of the lower.
     */
    double
    force_on_walls() const;

    /** The flow that the walls drive, at the points. */
    PointVector
    couette_velocities(const UndisturbedFlow &flow) const;

    /** How far a sphere's surface points lie from its center. */
    double
    shell_radius(const unsigned int sphere) const
    {
      return sphere_points[sphere].arms.front().norm();
    }

    /** A sphere's preconditioner. A @p plain one only scales. */
    std::shared_ptr<const SphereBlock>
    block(unsigned int sphere, bool plain) const;

    PointVector
    guess_multipliers(const TimeStep &step) const;

    void
    remember(const PointVector &multipliers);

    const std::unique_ptr<PointRule> rule;
    MultiplierPoints                 points;
    History                          history;

  private:
    /** Call visit(sphere, arm, index into a PointVector) for each point. */
    template <typename Visitor>
    void
    for_each_point(const Visitor &visit) const;

    bool
    has_same_points_as_history() const;

    Lattice                   lattice;
    std::vector<Sphere>       spheres;
    std::vector<SpherePoints> sphere_points;
    std::vector<unsigned int> offsets;
  };
} // namespace OldroydSpheres::internal
