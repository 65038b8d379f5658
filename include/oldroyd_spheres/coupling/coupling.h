#pragma once

#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/coupling/interpolation.h>
#include <oldroyd_spheres/coupling/multiplier_points.h>
#include <oldroyd_spheres/coupling/point_rule.h>

namespace OldroydSpheres::internal
{
  /**
   * Ties the spheres to the grid through the constraint J u = K U, the
   * paper's eq. (32): at each
   * multiplier point, the fluid has the velocity of the sphere. The multiplier
   * lambda is the force that the point exerts on the fluid.
   *
   * A rank has the spheres that it owns. Results for each sphere are zero on
   * ghosts.
   */
  class Coupling
  {
  public:
    /** All spheres' last multipliers, as a checkpoint holds them. */
    struct History
    {
      std::vector<std::vector<NodeIndex>> interior_nodes;
      std::vector<double>                 multipliers;
      std::vector<double>                 earlier_multipliers;

      void
      serialize(Archive &archive)
      {
        archive(interior_nodes, multipliers, earlier_multipliers);
      }
    };

    Coupling(const Parameters   &parameters,
             const MethodTraits &method,
             const NodeLayout   &layout);

    /**
     * Put the points where the spheres now are. Between two calls, spheres may
     * move or change owners, but not both.
     */
    void
    place(const Bodies &spheres);

    const std::shared_ptr<const BodyPartition> &
    partition() const
    {
      return spheres.partition;
    }

    /** Where the n-th owned sphere's part of a PointVector begins. */
    unsigned int
    offset(const unsigned int n) const
    {
      return offsets[n];
    }

    /** Add K U to the velocities at the points. */
    void
    add_rigid_motion(const PerBody<Vector6> &U, PointVector &velocities) const;

    /** K^T lambda: each sphere's force and torque on the fluid. */
    PerBody<Vector6>
    total_loads(const PointVector &multipliers) const;

    /** Each sphere's sum of arm times multiplier. */
    PerBody<Matrix3>
    first_moments(const PointVector &multipliers) const;

    /**
     * The part of all ranks' multipliers along x that the kernel spreads onto
     * or past a wall: that of the upper wall minus that of the lower.
     */
    double
    force_on_walls(const PointVector &multipliers) const;

    /** The flow that the walls drive, at the points. */
    PointVector
    couette_velocities(const UndisturbedFlow &flow) const;

    /** See PointRule. It is kept for as long as the arguments hardly change. */
    PointPreconditioner &
    preconditioner(double mass_coefficient, bool is_plain) const;

    /** From the multipliers that the points remember. */
    PointVector
    guess_multipliers(const TimeStep &step) const;

    void
    remember(const PointVector &multipliers);

    /** The @p bodies come first, as they do for roll_back(). */
    void
    serialize(Archive &archive, const Bodies &bodies);

    void
    back_up()
    {
      backup = points.recall().latest;
    }

    void
    roll_back(const Bodies &bodies);

    const std::unique_ptr<PointRule> rule;
    const Enclosure                  enclosure;
    Interpolation                    J;

    /** As place() found them, and the points of the owned ones. */
    Bodies                    spheres;
    std::vector<SpherePoints> sphere_points;

  private:
    /** Only rank 0 gets it. */
    History
    history() const;

    /** Let the points, once placed, remember their part of a history(). */
    void
    adopt(const History &history);

    /** Call visit(n, arm, place of the point) for the owned spheres. */
    template <typename Visitor>
    void
    for_each_point(const Visitor &visit) const;

    /** Call visit(place in cells, whether it is a node), in the order of J's
     * stencils. */
    template <typename Visitor>
    void
    for_each_stencil(const Visitor &visit) const;

    MultiplierPoints          points;
    const Parameters         &parameters;
    const double              grad_div;
    Lattice                   lattice;
    std::vector<unsigned int> offsets;

    /** How many multipliers all points have had in a row, up to two. */
    unsigned int n_remembered = 0;

    PointVector backup;

    mutable std::unique_ptr<PointPreconditioner> kept;
    mutable std::pair<double, bool>              kept_for;
  };
} // namespace OldroydSpheres::internal
