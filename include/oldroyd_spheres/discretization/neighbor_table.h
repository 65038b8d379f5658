#pragma once

#include <oldroyd_spheres/discretization/node_map.h>

namespace OldroydSpheres::internal
{
  /** The local indices of a node and its 26 neighbors. */
  using Neighbors = std::array<unsigned int, 27>;

  constexpr int
  neighbor(const int dx, const int dy, const int dz)
  {
    return 13 + dx + 3 * dy + 9 * dz;
  }

  /**
   * A segment along which every neighbor's index also grows by one from node
   * to node. A stencil is then a plain loop, which compilers vectorize.
   */
  struct Run : Segment
  {
    /** Kernels keep a run's intermediate values on the stack. */
    static constexpr int max_length = 160;

    /** Of the first node. Past a wall, the mirror image stands in. */
    Neighbors neighbors;

    /** On a wall: the neighbors of the two nodes next inward. Else empty. */
    std::vector<Neighbors> inward;
  };

  /** A value for each node of a run. */
  using BatchValues = std::array<double, Run::max_length>;

  /** Cut the owned nodes into runs, in an order that keeps planes in cache. */
  std::vector<Run>
  make_runs(const NodeMap &nodes);

  /** One scalar field as it is seen from the nodes of a run. */
  class Surroundings
  {
  public:
    Surroundings(const ScalarField &field, const Neighbors &neighbors)
    {
      for (unsigned int n = 0; n < rows.size(); ++n)
        rows[n] = field.begin() + neighbors[n];
    }

    /** The value at the given offset from the run's node i. */
    double
    operator()(const int i, const int dx, const int dy, const int dz) const
    {
      return rows[neighbor(dx, dy, dz)][i];
    }

    /** The centered differences at node i: 2h times the gradient. */
    std::array<double, 3>
    differences(const int i) const
    {
      const Surroundings &f = *this;
      return {f(i, 1, 0, 0) - f(i, -1, 0, 0),
              f(i, 0, 1, 0) - f(i, 0, -1, 0),
              f(i, 0, 0, 1) - f(i, 0, 0, -1)};
    }

  private:
    std::array<const double *, 27> rows;
  };
} // namespace OldroydSpheres::internal
