#pragma once

#include <mpi.h>

#include <functional>
#include <map>
#include <type_traits>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * A communication pattern. It carries copies of a rank's items to the ranks
   * that need them, and their answers back. Copies arrive in the order of their
   * senders' ranks, and then of the sender's list, so sums come out the same in
   * every run.
   *
   * All ranks must make the same calls. Only partners exchange items.
   */
  class Route
  {
  public:
    /** By rank, the places in this rank's list of the items that it gets. */
    using Deliveries = std::map<int, std::vector<unsigned int>>;

    Route() = default;
    Route(const Deliveries &deliveries, MPI_Comm communicator);

    /** Each item goes to one rank. */
    static Route
    to_ranks(const std::vector<int> &ranks, MPI_Comm communicator);

    static Route
    to_first_rank(unsigned int n_items, MPI_Comm communicator);

    static Route
    to_all_ranks(unsigned int n_items, MPI_Comm communicator);

    unsigned int
    n_arrivals() const
    {
      return incoming.empty() ? 0 : incoming.back().end;
    }

    template <typename Item>
    void
    send(const Item *items, Item *arrivals) const
    {
      static_assert(std::is_trivially_copyable_v<Item>);
      std::vector<Item> parcels;
      parcels.reserve(places.size());
      for (const unsigned int place : places)
        parcels.push_back(items[place]);
      exchange(parcels.data(), outgoing, arrivals, incoming, sizeof(Item));
    }

    template <typename Item>
    std::vector<Item>
    send(const std::vector<Item> &items) const
    {
      std::vector<Item> arrivals(n_arrivals());
      send(items.data(), arrivals.data());
      return arrivals;
    }

    /** Give an answer for each arrival, and get one for each delivery. */
    template <typename Item>
    std::vector<Item>
    answer(const Item *answers) const
    {
      static_assert(std::is_trivially_copyable_v<Item>);
      std::vector<Item> parcels(places.size());
      exchange(answers, incoming, parcels.data(), outgoing, sizeof(Item));
      return parcels;
    }

    /** The same, to set each item that was sent to combine(item, answer). */
    template <typename Item, typename Combine = std::plus<>>
    void
    send_back(const Item *answers, Item *items, Combine combine = {}) const
    {
      const std::vector<Item> parcels = answer(answers);
      for (unsigned int n = 0; n < places.size(); ++n)
        items[places[n]] = combine(items[places[n]], parcels[n]);
    }

  private:
    /** A partner's part of a list. */
    struct Leg
    {
      int          rank;
      unsigned int begin, end;
    };

    void
    exchange(const void             *source,
             const std::vector<Leg> &from,
             void                   *target,
             const std::vector<Leg> &to,
             std::size_t             item_size) const;

    MPI_Comm                  communicator = MPI_COMM_SELF;
    std::vector<unsigned int> places;
    std::vector<Leg>          outgoing, incoming;
  };
} // namespace OldroydSpheres::internal
