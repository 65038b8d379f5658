#pragma once

#include <mpi.h>

#include <cstddef>

namespace OldroydSpheres::internal
{
  /**
   * Give all ranks rank 0's @p values, which must consist of doubles alone.
   *
   * The mathematical functions pick their code by the processor, so the last
   * bits may differ. Ranks that then took different decisions would hang.
   */
  template <typename Value>
  void
  follow_first_rank(Value            *values,
                    const std::size_t count,
                    MPI_Comm          communicator)
  {
    if (count > 0)
      MPI_Bcast(values,
                int(count * sizeof(*values) / sizeof(double)),
                MPI_DOUBLE,
                0,
                communicator);
  }
} // namespace OldroydSpheres::internal
