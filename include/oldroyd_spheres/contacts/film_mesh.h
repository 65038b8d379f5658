#pragma once

#include <oldroyd_spheres/contacts/film_flow.h>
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

    /** Entry [i][j] at all nodes, so that loops over them are vectorized. */
    using Matrices = std::array<std::array<std::array<double, n_nodes>, 3>, 3>;

    /** In the film's units, as are the gradients. */
    struct Node
    {
      Vector3 place;
      double  thickness = 0;
      double  volume    = 0;
    };

    static const FilmMesh &
    instance();

    /**
     * A field's values by cubics. Beyond the outer nodes it falls as X^-4, like
     * the energy of a sheared film. If it fell more slowly, an opening film
     * would draw in stress that was never there.
     */
    Field
    interpolate(const Field                        &field,
                const std::array<Vector3, n_nodes> &places) const;

    std::vector<Node>       nodes;
    std::array<Matrices, 6> gradients = {}; ///< Of the six flows.

  private:
    FilmMesh();

    std::array<double, n_across> levels = {};
  };
} // namespace OldroydSpheres::internal
