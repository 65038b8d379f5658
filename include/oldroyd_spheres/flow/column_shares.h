#pragma once

#include <oldroyd_spheres/flow/rows.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  /**
   * The Fourier solver's second layout. Column c has the wave numbers c and
   * c + nx/2 along x, which alias on the pressure mesh, for all y and z. As
   * fields are real, the columns up to nx/4 hold everything.
   *
   * Columns belong to teams. A team is one rank, unless there are more ranks
   * than columns. Its members then share the planes for the transform along y,
   * and the pressure's waves along y for the solve across the gap.
   */
  class ColumnShares
  {
  public:
    ColumnShares(const Lattice &lattice, MPI_Comm communicator)
      : rows(share_rows(lattice, communicator))
      , ranks(rows.n_ranks, std::min(rows.n_ranks, lattice.nx / 4 + 1), 0)
      , columns(lattice.nx / 4 + 1, ranks.n_ranks, ranks.owner(rows.me))
      , waves(lattice.ny / 2,
              ranks.size(columns.me),
              rows.me - ranks.begin(columns.me))
      , ny(lattice.ny)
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
      const Shares from  = sources(columns.me);
      const int    begin = rows.begin(from.begin(member));
      const int    end   = rows.begin(from.begin(member + 1));
      return {begin / ny + 1,
              begin < end ? (end - 1) / ny + 2 : begin / ny + 1};
    }

    const Shares rows;    ///< Among the ranks.
    const Shares ranks;   ///< Among the teams.
    const Shares columns; ///< Among the teams.
    const Shares waves;   ///< Among the members of this rank's team.

  private:
    /** The owners of rows, among a team's members. */
    Shares
    sources(const int team) const
    {
      return {rows.n_ranks, ranks.size(team), 0};
    }

    int ny;
  };
} // namespace OldroydSpheres::internal
