#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <array>
#include <cmath>
#include <cstdint>

namespace OldroydSpheres::internal
{
  /** A node's place along x, y and z, counted in cells. */
  using NodeIndex = std::array<int, 3>;

  /**
   * The nodes of a uniform mesh, as plain arithmetic. The box is centered on
   * the origin, periodic in x and y, and has walls at planes 0 and nz.
   */
  struct Lattice
  {
    /** A margin in cells, so that round-off never decides if a node is in. */
    static constexpr double round_off = 1e-9;

    int    nx = 0;
    int    ny = 0;
    int    nz = 0;
    double h  = 0;

    Vector3
    size() const
    {
      return Vector3({nx * h, ny * h, nz * h});
    }

    double
    volume() const
    {
      return nx * h * ny * h * nz * h;
    }

    std::uint64_t
    n_nodes() const
    {
      return std::uint64_t(nx) * ny * (nz + 1);
    }

    /** The lattice of the pressure. */
    Lattice
    coarsened() const
    {
      return {nx / 2, ny / 2, nz / 2, 2 * h};
    }

    /**
     * The edge in cells of the largest cubes that tile the box and halve down
     * to single cells. They are p4est's trees, which every rank stores.
     */
    int
    widest_tree() const
    {
      int width = 2;
      while (nx % (2 * width) == 0 && ny % (2 * width) == 0 &&
             nz % (2 * width) == 0)
        width *= 2;
      return width;
    }

    double
    height(const int plane) const
    {
      return (plane - 0.5 * nz) * h;
    }

    Vector3
    position(const NodeIndex &node) const
    {
      return Vector3(
        {(node[0] - 0.5 * nx) * h, (node[1] - 0.5 * ny) * h, height(node[2])});
    }

    /** The inverse of position(), for any point. */
    Vector3
    coordinates(const Vector3 &point) const
    {
      return point / h + Vector3({0.5 * nx, 0.5 * ny, 0.5 * nz});
    }

    NodeIndex
    nearest_node(const Vector3 &point) const
    {
      const Vector3 c = coordinates(point);
      return {
        int(std::lround(c[0])), int(std::lround(c[1])), int(std::lround(c[2]))};
    }

    /** The periodic image of a node that lies in the box. */
    NodeIndex
    wrap(const NodeIndex &node) const
    {
      const auto modulo = [](const int i, const int n) {
        return (i >= 0 && i < n) ? i : (i % n + n) % n;
      };
      return {modulo(node[0], nx), modulo(node[1], ny), node[2]};
    }

    /** A wrapped node's place when x runs fastest and z slowest. */
    std::uint64_t
    ordinal(const NodeIndex &node) const
    {
      return (std::uint64_t(node[2]) * ny + node[1]) * nx + node[0];
    }

    bool
    is_interior(const int plane) const
    {
      return plane > 0 && plane < nz;
    }
  };

  /** Call visit(first node, count) for the rows in a ball, unwrapped. */
  template <typename Visitor>
  void
  for_each_row_in_ball(const Lattice &lattice,
                       const Vector3 &center,
                       const double   radius,
                       const Visitor &visit)
  {
    const double  reach = radius / lattice.h + Lattice::round_off;
    const Vector3 c     = lattice.coordinates(center);
    const auto    first = [](const double x) { return int(std::ceil(x)); };

    for (int k = std::max(0, first(c[2] - reach));
         k <= lattice.nz && k <= c[2] + reach;
         ++k)
      for (int j = first(c[1] - reach); j <= c[1] + reach; ++j)
        {
          const double half_chord_square =
            reach * reach - (j - c[1]) * (j - c[1]) - (k - c[2]) * (k - c[2]);
          if (half_chord_square < 0)
            continue;
          const double half_chord = std::sqrt(half_chord_square);
          const int    i          = first(c[0] - half_chord);
          visit(NodeIndex{i, j, k}, int(std::floor(c[0] + half_chord)) + 1 - i);
        }
  }

  /** The same for each node. */
  template <typename Visitor>
  void
  for_each_node_in_ball(const Lattice &lattice,
                        const Vector3 &center,
                        const double   radius,
                        const Visitor &visit)
  {
    for_each_row_in_ball(
      lattice, center, radius, [&](NodeIndex node, const int count) {
        for (int n = 0; n < count; ++n, ++node[0])
          visit(node);
      });
  }
} // namespace OldroydSpheres::internal
