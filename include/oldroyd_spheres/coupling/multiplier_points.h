#pragma once

#include <oldroyd_spheres/base/route.h>
#include <oldroyd_spheres/coupling/point_vector.h>
#include <oldroyd_spheres/discretization/tiles.h>

#include <memory>

namespace dealii::Particles
{
  template <int, int>
  class ParticleHandler;
}

namespace OldroydSpheres::internal
{
  class PressureMesh;

  /**
   * The points at which the fluid must move rigidly. Each lives in a
   * ParticleHandler, on the rank that owns its cell, and takes its last two
   * multipliers along as it moves from cell to cell and from rank to rank.
   *
   * The owner of a body says where its points are, and has their part of each
   * PointVector. All functions are collective.
   */
  class MultiplierPoints
  {
  public:
    struct Point
    {
      std::uint64_t id;
      Vector3       position; ///< It may lie outside the periodic box.
    };

    struct Multipliers
    {
      PointVector latest, earlier;
    };

    static double
    largest_id();

    explicit MultiplierPoints(const Tiles &tiles);
    ~MultiplierPoints();

    /**
     * Move the points to where each rank's list has them. Those on no list are
     * dropped, and new ones have no multipliers: returns whether there are any
     * such. A point may change lists only while it stands still.
     */
    bool
    place(const std::vector<Point> &points);

    /** Let these be the latest multipliers, and those the earlier ones. */
    void
    remember(const PointVector &multipliers);

    Multipliers
    recall() const;


  private:
    struct Traveller;

    int
    holder_of(const Point &point) const;

    /**
     * Move the particles of this rank that @p points name, and drop the rest.
     * Those that leave their cell are taken out and returned, with new ones.
     */
    std::vector<Traveller>
    move_particles(const std::vector<Point> &points, bool &has_changed);

    void
    insert_particles(const std::vector<Traveller> &travellers);

    const Tiles                                               tiles;
    const std::unique_ptr<const PressureMesh>                 mesh;
    std::unique_ptr<dealii::Particles::ParticleHandler<3, 3>> particles;

    /** This rank's list, inside the box, and the rank that holds each point. */
    std::vector<Point> listed;
    std::vector<int>   holders;
    Route              to_holders;

    /** The properties of this rank's particles, in the order of that route. */

    std::vector<double *> properties;
  };
} // namespace OldroydSpheres::internal
