#pragma once

#include <oldroyd_spheres/contacts/lubrication.h>
#include <oldroyd_spheres/coupling/point_vector.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/sphere_block.h>
#include <oldroyd_spheres/discretization/lattice.h>

namespace OldroydSpheres::internal
{
  /** The multiplier points of one sphere. */
  struct SpherePoints
  {
    /** From the center: the surface points, then the interior nodes. */
    std::vector<Vector3> arms;

    /** Unwrapped, and sorted by z, y and x. */
    std::vector<NodeIndex> interior_nodes;

    /** What tells each point from the sphere's others, as the sphere moves. */
    std::vector<unsigned int> labels;

    /** Of a true-size shell. */
    std::vector<Layer> layers = {};

    unsigned int
    n_surface_points() const
    {
      return arms.size() - interior_nodes.size();
    }
  };

  /** One of the GapModes of a near pair, on each sphere that it involves. */
  struct PairMode
  {
    struct Side
    {
      int         sphere;
      PointVector multipliers;
      Vector6     load; ///< Their force and torque.
    };

    std::vector<Side> sides;
  };

  /** The choice of Method/Coupling: where a sphere has its points. */
  class PointRule
  {
  public:
    /**
     * In cells. Factoring a published sphere's block costs the ninth power of
     * its radius, and a second at this one. Larger spheres go without.
     */
    static constexpr double largest_factored_radius = 7.5;

    /** A long body would also need too large a table of Green's function. */
    static bool
    is_factored(const Ellipsoid &shape, const double h)
    {
      return shape.mean_radius() / h <= largest_factored_radius &&
             shape.largest_radius() / h <= 2 * largest_factored_radius;
    }

    static std::unique_ptr<PointRule>
    create(const Parameters &parameters, const Lattice &lattice);

    /** Method/Point spacing, with `auto` resolved. */
    static double
    point_spacing(const Parameters::Method &method);

    virtual ~PointRule() = default;

    virtual SpherePoints
    points(const Body &sphere) = 0;

    /** Without placing them. */
    virtual unsigned int
    count_surface_points(const Parameters::Sphere &sphere) const = 0;

    /** The labels of all spheres lie below this. */
    virtual unsigned int
    n_labels() const = 0;

    /** Let go of what is kept for spheres that have left this rank. */
    virtual void
    keep_only(const Bodies &spheres) = 0;

    /** The preconditioners are for this mass coefficient of the Laplacian from
     * now on. */
    virtual void
    set_mass_coefficient(double mass_coefficient) = 0;

    /** The preconditioner for the points of the sphere with this number. */
    virtual std::shared_ptr<const SphereBlock>
    block(unsigned int        number,
          const Body         &sphere,
          const SpherePoints &points) = 0;

    /** What a near pair adds to the blocks' inverses, as v v^T. */
    virtual std::vector<PairMode>
    pair_modes(const Bodies &, const NearPair &)
    {
      return {};
    }

    /** A block with a multiple of the identity for G, as in the paper. */
    virtual std::shared_ptr<const SphereBlock>
    plain_block(const Body &sphere, const SpherePoints &points) = 0;

    /** Null if the coupling has no lubrication. */
    virtual std::unique_ptr<GridResistance>
    grid_resistance() const = 0;

    /** Shell::size_error, for a sphere that has had its points. */
    virtual double
    size_error(const Body &) const
    {
      return 0;
    }
  };
} // namespace OldroydSpheres::internal
