#pragma once

#include <oldroyd_spheres/contacts/lubrication.h>
#include <oldroyd_spheres/coupling/point_vector.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/sphere_block.h>
#include <oldroyd_spheres/discretization/lattice.h>
#include <oldroyd_spheres/discretization/stokes_coefficients.h>
#include <oldroyd_spheres/parameters/method_traits.h>
#include <oldroyd_spheres/spheres/enclosure.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  /** The multiplier points of one sphere. */
  struct SpherePoints
  {
    /** With these points on the surface, which are in cells of size @p h. */
    SpherePoints(const std::vector<Vector3> &points, const double h)
      : arms(points)
      , labels(points.size())
    {
      for (Vector3 &arm : arms)
        arm *= h;
      std::iota(labels.begin(), labels.end(), 0);
    }

    /** From the center: the surface points, then the interior nodes. */
    std::vector<Vector3> arms;

    /** Unwrapped, and sorted by z, y and x. */
    std::vector<NodeIndex> interior_nodes;

    /** What tells each point from the sphere's others, as the sphere moves. */
    std::vector<unsigned int> labels;

    /** Of a true-size shell. See Shell for the error. */
    std::vector<Layer> layers;
    double             size_error = 0;

    std::shared_ptr<const TorqueLayer> torque_layer; ///< It may be null.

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

  /** An approximate inverse of the points' mobility G = J Stokes^-1 J^T. */
  class PointPreconditioner
  {
  public:
    using Blocks = std::vector<std::shared_ptr<const SphereBlock>>;

    virtual ~PointPreconditioner() = default;

    /** For each owned body, as if it were alone. */
    virtual Blocks
    blocks(const Bodies &bodies, const std::vector<SpherePoints> &points) = 0;

    /** What this rank's near pairs add to the blocks' inverses, as v v^T. */
    virtual std::vector<PairMode>
    pair_modes(const Bodies &, const Enclosure &)
    {
      return {};
    }
  };

  /** The choice of Method/Coupling: where a body has its points. */
  class PointRule
  {
  public:
    virtual ~PointRule() = default;

    /** Those of each owned body. */
    virtual std::vector<SpherePoints>
    place(const Bodies &bodies) = 0;

    virtual unsigned int
    count_surface_points(const Ellipsoid &shape) const = 0;

    /**
     * A plain one takes a multiple
     * of the identity for G, as the paper does.
     */
    virtual std::unique_ptr<PointPreconditioner>
    make_preconditioner(const StokesCoefficients &stokes, bool is_plain) = 0;

    /** Null if the coupling has no lubrication. */
    virtual std::unique_ptr<GridResistance>
    grid_resistance() const
    {
      return nullptr;
    }

    /** The labels of all bodies lie below this. */
    unsigned int n_labels = 0;
  };

  /** Points on a shell that is drawn inward, to give a body its real size. */
  std::unique_ptr<PointRule>
  make_true_size_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        const MethodTraits                    &method);

  /** The paper's eq. (22): on the surface, and at the nodes h / 2 or more
   * inside. */
  std::unique_ptr<PointRule>
  make_published_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        const MethodTraits                    &method);

  /**
   * In cells. Factoring a published body's block costs the ninth power of its
   * radius, and a second at this one. Larger bodies go without.
   */
  constexpr double largest_factored_radius = 7.5;

  /** A long body would also need too large a table of Green's function. */
  inline bool
  is_factored(const Ellipsoid &shape, const double h)
  {
    return shape.mean_radius() / h <= largest_factored_radius &&
           shape.largest_radius() / h <= 2 * largest_factored_radius;
  }
} // namespace OldroydSpheres::internal
