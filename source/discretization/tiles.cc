#include <oldroyd_spheres/discretization/tiles.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    int
    count_tiles_along_y(const Lattice &lattice, const int n_ranks)
    {
      const auto length_of_cuts = [&](const int along_y) {
        return (along_y > 1 ? along_y : 0) * (lattice.nz + 1) +
               (n_ranks / along_y - 1) * lattice.ny;
      };

      int best = 1;
      for (int along_y = 2; along_y <= n_ranks; ++along_y)
        if (n_ranks % along_y == 0 &&
            length_of_cuts(along_y) < length_of_cuts(best))
          best = along_y;
      return best;
    }
  } // namespace


  Tiles::Tiles(const Lattice &lattice, MPI_Comm communicator)
    : lattice(lattice)
    , y(lattice.ny, communicator)
    , z(lattice.nz + 1, communicator)
  {
    const int along_y = count_tiles_along_y(lattice, y.n_ranks);
    y                 = {y.n_items, along_y, y.me % along_y};
    z                 = {z.n_items, z.n_ranks / along_y, z.me / along_y};
  }


  int
  Tiles::owner(const Vector3 &point) const
  {
    const Vector3 in_box(
      {0, std::remainder(point[1], lattice.size()[1]), point[2]});
    const NodeIndex node = lattice.wrap(lattice.nearest_node(in_box));
    return owner(node[1], std::clamp(node[2], 0, lattice.nz));
  }
} // namespace OldroydSpheres::internal
