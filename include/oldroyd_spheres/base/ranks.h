#pragma once

#include <mpi.h>

#include <cstdint>
#include <vector>

namespace OldroydSpheres::internal
{
  inline int
  count_ranks(MPI_Comm communicator)
  {
    int n_ranks = 0;
    MPI_Comm_size(communicator, &n_ranks);
    return n_ranks;
  }

  inline int
  own_rank(MPI_Comm communicator)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    return rank;
  }

  /** Combine a contiguous container of doubles over all ranks, in place. */
  template <typename Container>
  void
  combine_over_ranks(Container &values, MPI_Op operation, MPI_Comm communicator)
  {
    if (values.size() > 0)
      MPI_Allreduce(MPI_IN_PLACE,
                    &values[0],
                    values.size(),
                    MPI_DOUBLE,
                    operation,
                    communicator);
  }

  template <typename Container>
  void
  sum_over_ranks(Container &values, MPI_Comm communicator)
  {
    combine_over_ranks(values, MPI_SUM, communicator);
  }

  /** MPI_SUM, MPI_MAX or MPI_MIN of all ranks' @p value. */
  inline double
  over_ranks(MPI_Op operation, double value, MPI_Comm communicator)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, communicator);
    return value;
  }

  inline bool
  on_any_rank(const bool condition, MPI_Comm communicator)
  {
    return over_ranks(MPI_MAX, condition ? 1 : 0, communicator) > 0;
  }

  /** A block distribution: each rank has a contiguous share of the items. */
  class Shares
  {
  public:
    Shares(const int n_items, MPI_Comm communicator)
      : Shares(n_items, count_ranks(communicator), own_rank(communicator))
    {
    }

    /** Among @p n_ranks that stand in a line, of which this is number @p me. */
    Shares(const int n_items, const int n_ranks, const int me)
      : n_items(n_items)
      , n_ranks(n_ranks)
      , me(me)
    {
    }

    /** A rank's first item. */
    int
    begin(const int rank) const
    {
      return int((std::int64_t(n_items) * rank + n_ranks - 1) / n_ranks);
    }

    int
    size(const int rank) const
    {
      return begin(rank + 1) - begin(rank);
    }

    int
    owner(const int item) const
    {
      return int(std::int64_t(item) * n_ranks / n_items);
    }

    /**
     * For each item, its turn if they were dealt out to the ranks like cards.
     * Work that falls off from turn to turn is then shared evenly.
     */
    std::vector<int>
    turns() const
    {
      std::vector<int> result(n_items);
      for (int round = 0, turn = 0; turn < n_items; ++round)
        for (int rank = 0; rank < n_ranks; ++rank)
          if (round < size(rank))
            result[begin(rank) + round] = turn++;
      return result;
    }

    int n_items;
    int n_ranks;
    int me;
  };
} // namespace OldroydSpheres::internal
