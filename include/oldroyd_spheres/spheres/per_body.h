#pragma once

#include <oldroyd_spheres/base/route.h>

#include <memory>
#include <unordered_map>

namespace OldroydSpheres::internal
{
  /**
   * The bodies that a rank knows, by their numbers in the input. Each has one
   * owner, and other ranks may have a copy, its ghost.
   */
  struct BodyPartition
  {
    /** Collective. The deliveries name places in @p owned. */
    BodyPartition(const std::vector<int>  &owned,
                  const Route::Deliveries &ghosts_elsewhere,
                  int                      n_bodies,
                  MPI_Comm                 communicator);

    bool
    owns(const int number) const
    {
      const auto found = places.find(number);
      return found != places.end() && found->second < owned.size();
    }

    std::vector<int> owned; ///< Ascending.
    std::vector<int> known; ///< The owned ones, and then the ghosts.

    /** Where a number stands in `known`. */
    std::unordered_map<int, unsigned int> places;

    Route::Deliveries ghosts_elsewhere;
    Route             to_ghosts;
    int               n_bodies; ///< On all ranks together.
    MPI_Comm          communicator;
  };

  /**
   * A value for each body of a BodyPartition. As with a distributed vector,
   * ghosts are brought up to date on request, by all ranks together.
   */
  template <typename Value>
  struct PerBody
  {
    PerBody() = default;

    explicit PerBody(const std::shared_ptr<const BodyPartition> &partition,
                     const Value                                &value = {})
      : partition(partition)
      , values(partition->known.size(), value)
    {
    }

    Value &
    operator[](const int number)
    {
      return values[partition->places.at(number)];
    }

    const Value &
    operator[](const int number) const
    {
      return values[partition->places.at(number)];
    }

    const std::vector<int> &
    owned() const
    {
      return partition->owned;
    }

    const std::vector<int> &
    known() const
    {
      return partition->known;
    }

    MPI_Comm
    communicator() const
    {
      return partition->communicator;
    }

    void
    update_ghosts()
    {
      partition->to_ghosts.send(values.data(), values.data() + owned().size());
    }

    /** Add what was put on ghosts to their owners' values. */
    template <typename Combine = std::plus<>>
    void
    add_to_owners(const Combine combine = {})
    {
      partition->to_ghosts.send_back(
        values.data() + owned().size(), values.data(), combine);
    }

    /** Change to a partition with the same owners and other ghosts. */
    void
    change_ghosts(const std::shared_ptr<const BodyPartition> &other)
    {
      partition = other;
      values.resize(known().size());
      update_ghosts();
    }

    /** All bodies' values in order, for output. Only rank 0 gets them. */
    std::vector<Value>
    on_first_rank() const
    {
      return gather(Route::to_first_rank(owned().size(), communicator()));
    }

    /** The same on every rank, which only users' own functions need. */
    std::vector<Value>
    on_all_ranks() const
    {
      return gather(Route::to_all_ranks(owned().size(), communicator()));
    }

    std::shared_ptr<const BodyPartition> partition;
    std::vector<Value>                   values; ///< In the order of known().

  private:
    std::vector<Value>
    gather(const Route &route) const
    {
      const std::vector<int>   numbers  = route.send(owned());
      const std::vector<Value> arrivals = route.send(values);

      std::vector<Value> all(numbers.size());
      for (unsigned int n = 0; n < numbers.size(); ++n)
        all[numbers[n]] = arrivals[n];
      return all;
    }
  };
} // namespace OldroydSpheres::internal
