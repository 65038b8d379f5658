#pragma once

#include <mpi.h>

#include <cstdint>

namespace OldroydSpheres::internal
{
  /** Add up a contiguous container of doubles over all ranks, in place. */
  template <typename Container>
  void
  sum_over_ranks(Container &values, MPI_Comm communicator)
  {
    if (values.size() > 0)
      MPI_Allreduce(MPI_IN_PLACE,
                    &values[0],
                    values.size(),
                    MPI_DOUBLE,
                    MPI_SUM,
                    communicator);
  }

  /** Deals a number of items out to the ranks, in contiguous shares. */
  class Shares
  {
  public:
    Shares(const int n_items, MPI_Comm communicator)
      : n_items(n_items)
    {
      MPI_Comm_rank(communicator, &me);
      MPI_Comm_size(communicator, &n_ranks);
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

    int n_items;
    int n_ranks = 1;
    int me      = 0;
  };
} // namespace OldroydSpheres::internal
