#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/output/collective.h>

#include <algorithm>
#include <climits>
#include <cstdint>

namespace OldroydSpheres::internal
{
  bool
  is_root(MPI_Comm communicator)
  {
    return own_rank(communicator) == 0;
  }


  void
  broadcast(std::string &bytes, const int sender, MPI_Comm communicator)
  {
    std::uint64_t size = bytes.size();
    MPI_Bcast(&size, 1, MPI_UINT64_T, sender, communicator);
    bytes.resize(size);

    // MPI counts in int.
    for (std::uint64_t sent = 0; sent < size; sent += INT_MAX)
      MPI_Bcast(&bytes[sent],
                static_cast<int>(std::min<std::uint64_t>(size - sent, INT_MAX)),
                MPI_CHAR,
                sender,
                communicator);
  }


  std::optional<std::string>
  first_failure(const std::optional<std::string> &failure,
                MPI_Comm                          communicator)
  {
    constexpr int nobody = INT_MAX;

    int sender = failure ? own_rank(communicator) : nobody;
    MPI_Allreduce(MPI_IN_PLACE, &sender, 1, MPI_INT, MPI_MIN, communicator);
    if (sender == nobody)
      return std::nullopt;

    std::string message = failure.value_or("");
    broadcast(message, sender, communicator);
    return message;
  }
} // namespace OldroydSpheres::internal
