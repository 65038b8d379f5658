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
    , communicator(communicator)
    , n_ranks(count_ranks(communicator))
    , me(own_rank(communicator))
    , y(lattice.ny / 2, count_tiles_along_y(lattice, n_ranks), 0)
    , z(lattice.nz / 2, n_ranks / y.n_ranks, 0)
  {
  }


  Tiles::Rows
  Tiles::rows_of(const int rank) const
  {
    const auto first_plane = [this](const int b) {
      return z.begin(b) < z.n_items ? 2 * z.begin(b) : lattice.nz + 1;
    };
    const int a = rank % y.n_ranks, b = rank / y.n_ranks;
    return {
      2 * y.begin(a), 2 * y.begin(a + 1), first_plane(b), first_plane(b + 1)};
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
