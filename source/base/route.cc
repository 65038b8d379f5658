#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/base/route.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  Route::Route(const Deliveries &deliveries, MPI_Comm communicator)
    : communicator(communicator)
  {
    std::vector<unsigned int> counts(count_ranks(communicator));
    for (const auto &[rank, list] : deliveries)
      if (!list.empty())
        {
          const unsigned int begin = places.size();
          counts[rank]             = list.size();
          outgoing.push_back({rank, begin, begin + counts[rank]});
          places.insert(places.end(), list.begin(), list.end());
        }

    MPI_Alltoall(MPI_IN_PLACE,
                 1,
                 MPI_UNSIGNED,
                 counts.data(),
                 1,
                 MPI_UNSIGNED,
                 communicator);
    for (int rank = 0; rank < int(counts.size()); ++rank)
      if (counts[rank] > 0)
        incoming.push_back({rank, n_arrivals(), n_arrivals() + counts[rank]});
  }


  Route
  Route::to_ranks(const std::vector<int> &ranks, MPI_Comm communicator)
  {
    Deliveries deliveries;
    for (unsigned int n = 0; n < ranks.size(); ++n)
      deliveries[ranks[n]].push_back(n);
    return {deliveries, communicator};
  }


  Route
  Route::to_first_rank(const unsigned int n_items, MPI_Comm communicator)
  {
    return to_ranks(std::vector<int>(n_items, 0), communicator);
  }


  Route
  Route::to_all_ranks(const unsigned int n_items, MPI_Comm communicator)
  {
    std::vector<unsigned int> all(n_items);
    std::iota(all.begin(), all.end(), 0);

    Deliveries deliveries;
    for (int rank = 0; rank < count_ranks(communicator); ++rank)
      deliveries[rank] = all;
    return {deliveries, communicator};
  }


  void
  Route::exchange(const void *const       source,
                  const std::vector<Leg> &from,
                  void *const             target,
                  const std::vector<Leg> &to,
                  const std::size_t       item_size) const
  {
    constexpr int tag = 2; // deal.II's own begin at 300.
    if (from.empty() && to.empty())
      return;

    // A count of bytes could overflow.
    MPI_Datatype item = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(int(item_size), MPI_BYTE, &item);
    MPI_Type_commit(&item);

    std::vector<MPI_Request> requests(from.size() + to.size());
    MPI_Request             *request = requests.data();
    for (const auto &[rank, begin, end] : to)
      MPI_Irecv(static_cast<char *>(target) + begin * item_size,
                int(end - begin),
                item,
                rank,
                tag,
                communicator,
                request++);
    for (const auto &[rank, begin, end] : from)
      MPI_Isend(static_cast<const char *>(source) + begin * item_size,
                int(end - begin),
                item,
                rank,
                tag,
                communicator,
                request++);
    MPI_Waitall(int(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    MPI_Type_free(&item);
  }
} // namespace OldroydSpheres::internal
