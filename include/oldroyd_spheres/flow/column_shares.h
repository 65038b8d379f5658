#pragma once

#include <oldroyd_spheres/discretization/tiles.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  /**
   * How the Fourier solver transposes a field. A column has the wave numbers k
   * and k + nx/2 along x, which alias on the pressure mesh, for all y and z. As
   * fields are real, the k up to nx/4 hold everything.
   *
   * Columns belong to teams. A team is one rank, unless there are more ranks
   * than columns. Its members then share the planes for the transform along y,
   * and the pressure's waves along y for the solve across the gap.
   */
  class ColumnShares
  {
  public:
    explicit ColumnShares(const Tiles &tiles)
      : tiles(tiles)
      , ranks(tiles.n_ranks,
              std::min(tiles.n_ranks, tiles.lattice.nx / 4 + 1),
              0)
      , columns(tiles.lattice.nx / 4 + 1, ranks.n_ranks, ranks.owner(tiles.me))
      , waves(tiles.lattice.ny / 2,
              ranks.size(columns.me),
              tiles.me - ranks.begin(columns.me))
      , wave_numbers(columns.turns())
    {
    }

    /** Whether rank @p to takes its columns of the rows of rank @p from. */
    bool
    takes_rows(const int to, const int from) const
    {
      const int team = ranks.owner(to);
      return sources(team).owner(from) == to - ranks.begin(team);
    }

    /** The planes from which a member of this team takes rows: [begin, end). */
    std::array<int, 2>
    planes_of(const int member) const
    {
      const Shares from = sources(columns.me);
      const int begin = std::max(1, tiles.rows_of(from.begin(member)).k_begin);
      const int end   = tiles.rows_of(from.begin(member + 1) - 1).k_end;
      return {begin, std::max(begin, std::min(end, tiles.lattice.nz))};
    }

    const Tiles  tiles;
    const Shares ranks;   ///< Among the teams.
    const Shares columns; ///< Among the teams.
    const Shares waves;   ///< Among the members of this rank's team.

    /** Each column's k. Every team has some of the long waves. */
    const std::vector<int> wave_numbers;

  private:
    /** The owners of rows, among a team's members. */
    Shares
    sources(const int team) const
    {
      return {tiles.n_ranks, ranks.size(team), 0};
    }
  };
} // namespace OldroydSpheres::internal
