#include <oldroyd_spheres/output/checkpoint_fields.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/mpi_noncontiguous_partitioner.h>

#include <algorithm>
#include <cstring>

namespace OldroydSpheres::internal
{
  namespace
  {
    using dealii::Utilities::MPI::NoncontiguousPartitioner;
    using Values = std::vector<double>;

    /** These bound the buffers, whatever the size of the grid. */
    constexpr std::uint64_t nodes_per_block  = 1 << 15;
    constexpr std::uint64_t values_per_block = 1 << 18;

    struct Range
    {
      std::uint64_t first, end;

      std::size_t
      size() const
      {
        return end - first;
      }
    };

    /** A stretch of the file in which each rank has one block, in order. */
    struct Round
    {
      Range all, own;
    };

    std::vector<Round>
    deal_out(const std::uint64_t n_items,
             const std::uint64_t largest_block,
             MPI_Comm            communicator)
    {
      namespace MPI               = dealii::Utilities::MPI;
      const std::uint64_t rank    = MPI::this_mpi_process(communicator),
                          n_ranks = MPI::n_mpi_processes(communicator);

      std::vector<Round> rounds;
      for (std::uint64_t first = 0; first < n_items;
           first += n_ranks * largest_block)
        {
          const auto size = std::min(n_ranks * largest_block, n_items - first);
          rounds.push_back({{first, first + size},
                            {first + size * rank / n_ranks,
                             first + size * (rank + 1) / n_ranks}});
        }
      return rounds;
    }

    /** The nodes of one Round that this rank deals with, from its first on. */
    struct Trade
    {
      Trade(const Round &round, const NodalFields &fields)
        : in_file(round.all.size())
        , in_memory(round.all.size())
      {
        const std::uint64_t origin = round.all.first;
        in_file.add_range(round.own.first - origin, round.own.end - origin);

        std::vector<NodalFields::Segment> segments = fields.segments;
        std::sort(segments.begin(), segments.end(), [](auto &a, auto &b) {
          return a.position < b.position;
        });
        for (const auto &[position, offset, length] : segments)
          {
            const std::uint64_t first = std::max(position, origin),
                                end =
                                  std::min(position + length, round.all.end);
            if (first < end)
              in_memory.add_range(first - origin, end - origin);
            for (std::uint64_t node = first; node < end; ++node)
              offsets.push_back(offset + node - position);
          }
        in_file.compress();
        in_memory.compress();
      }

      dealii::IndexSet in_file, in_memory;

      /** Where each node of `in_memory` is in a field's local array. */
      std::vector<std::size_t> offsets;
    };

    void
    send(const NoncontiguousPartitioner &route, const Values &from, Values &to)
    {
      route.export_to_ghosted_array<double>(from, to);
    }

    /** The checksum's terms for @p values, which start at number @p first. */
    std::uint64_t
    checksum(const Values &values, const std::uint64_t first)
    {
      // An odd multiplier and the shifts are invertible, so any change to a
      // single value changes its term.
      constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;

      std::uint64_t sum = 0;
      for (std::size_t i = 0; i < values.size(); ++i)
        {
          std::uint64_t term = 0;
          std::memcpy(&term, &values[i], sizeof(term));
          term += (first + i + 1) * golden_ratio;
          for (unsigned int round = 0; round < 3; ++round)
            term = (term ^ (term >> 32)) * golden_ratio;
          sum += term;
        }
      return sum;
    }

    Values
    read_values(SharedFile &file, const std::uint64_t start, const Range range)
    {
      Values values(range.size());
      file.read(start + range.first * sizeof(double),
                values.data(),
                values.size() * sizeof(double));
      return values;
    }
  } // namespace


  std::uint64_t
  write_nodes(SharedFile         &file,
              const std::uint64_t start,
              const NodalFields  &fields)
  {
    const std::size_t n_fields = fields.values.size();
    if (n_fields == 0)
      return 0;

    std::uint64_t share = 0;
    for (const Round &round :
         deal_out(fields.n_global_nodes, nodes_per_block, file.communicator))
      {
        const Trade                    trade(round, fields);
        const NoncontiguousPartitioner route(
          trade.in_memory, trade.in_file, file.communicator);

        Values sent(trade.offsets.size()), received(round.own.size()),
          block(received.size() * n_fields);
        for (std::size_t field = 0; field < n_fields; ++field)
          {
            for (std::size_t n = 0; n < sent.size(); ++n)
              sent[n] = fields.values[field][trade.offsets[n]];
            send(route, sent, received);
            for (std::size_t n = 0; n < received.size(); ++n)
              block[n * n_fields + field] = received[n];
          }

        const std::uint64_t first = round.own.first * n_fields;
        file.write(start + first * sizeof(double),
                   block.data(),
                   block.size() * sizeof(double));
        share += checksum(block, first);
      }
    return dealii::Utilities::MPI::sum(share, file.communicator);
  }


  void
  read_nodes(SharedFile         &file,
             const std::uint64_t start,
             const NodalFields  &fields)
  {
    const std::size_t n_fields = fields.values.size();
    if (n_fields == 0)
      return;

    for (const Round &round :
         deal_out(fields.n_global_nodes, nodes_per_block, file.communicator))
      {
        const Trade                    trade(round, fields);
        const NoncontiguousPartitioner route(
          trade.in_file, trade.in_memory, file.communicator);

        const Values block = read_values(
          file, start, {round.own.first * n_fields, round.own.end * n_fields});
        Values sent(round.own.size()), received(trade.offsets.size());
        for (std::size_t field = 0; field < n_fields; ++field)
          {
            for (std::size_t n = 0; n < sent.size(); ++n)
              sent[n] = block[n * n_fields + field];
            send(route, sent, received);
            for (std::size_t n = 0; n < received.size(); ++n)
              fields.values[field][trade.offsets[n]] = received[n];
          }
      }
  }


  std::uint64_t
  stored_checksum(SharedFile         &file,
                  const std::uint64_t start,
                  const std::uint64_t n_values)
  {
    std::uint64_t share = 0;
    for (const Round &round :
         deal_out(n_values, values_per_block, file.communicator))
      share += checksum(read_values(file, start, round.own), round.own.first);
    return dealii::Utilities::MPI::sum(share, file.communicator);
  }
} // namespace OldroydSpheres::internal
