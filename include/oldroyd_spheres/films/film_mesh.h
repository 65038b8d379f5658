#pragma once

#include <oldroyd_spheres/films/film_flow.h>
#include <oldroyd_spheres/polymer/symmetric.h>

#include <array>

namespace OldroydSpheres::internal
{
  /**
   * The nodes at which a film carries C. They are evenly spaced in asinh X and
   * asinh Y, and lie at Gauss's points in c. All films share them.
   */
  class FilmMesh
  {
  public:
    static constexpr int n_along = 16, n_across = 4;
    static constexpr int n_nodes = n_along * n_along * n_across;

    using Field = std::array<Symmetric, n_nodes>;

    struct Node
    {
      /** In the film's units, as are the members. */
      Matrix3
      gradient(const FilmMotion &motion) const;

      Vector3                place;
      double                 thickness = 0;
      double                 volume    = 0;
      std::array<Matrix3, 6> gradients; ///< Of the six flows.
    };

    static const FilmMesh &
    instance();

    /**
     * A field's value by cubics. Beyond the outer nodes it falls as X^-4, like
     * the energy of a sheared film. If it fell more slowly, an opening film
     * would draw in stress that was never there.
     */
    Symmetric
    interpolate(const Field &field, const Vector3 &place) const;

    std::vector<Node> nodes;

  private:
    FilmMesh();

    std::array<double, n_across> levels = {};
  };
} // namespace OldroydSpheres::internal
