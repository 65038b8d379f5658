#include <oldroyd_spheres/output/checkpoint_fields.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr std::size_t value_size = sizeof(double);

    /** Bounds the buffers, whatever the size of the grid. */
    constexpr std::size_t nodes_per_piece  = 1 << 12;
    constexpr std::size_t values_per_piece = 1 << 16;

    /** The checksum's terms for @p bytes, which start at value @p first. */
    std::uint64_t
    checksum(const std::string &bytes, const std::uint64_t first)
    {
      // An odd multiplier and the shifts are invertible, so any change to a
      // single value changes its term.
      constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;

      std::uint64_t sum = 0;
      for (std::size_t i = 0; i < bytes.size() / value_size; ++i)
        {
          std::uint64_t term = 0;
          std::memcpy(&term, &bytes[i * value_size], value_size);
          term += (first + i + 1) * golden_ratio;
          for (unsigned int round = 0; round < 3; ++round)
            term = (term ^ (term >> 32)) * golden_ratio;
          sum += term;
        }
      return sum;
    }

    /** This rank's segments in the file's order, with long ones divided. */
    std::vector<NodalFields::Segment>
    pieces(const NodalFields &fields)
    {
      std::vector<NodalFields::Segment> result;
      for (const auto &[position, offset, length] : fields.segments)
        for (std::size_t done = 0; done < length; done += nodes_per_piece)
          result.push_back({position + done,
                            offset + done,
                            std::min(nodes_per_piece, length - done)});
      std::sort(result.begin(), result.end(), [](const auto &a, const auto &b) {
        return a.position < b.position;
      });
      return result;
    }
  } // namespace


  std::uint64_t
  write_nodes(File &file, const std::uint64_t start, const NodalFields &fields)
  {
    const std::size_t n_fields = fields.values.size();

    std::uint64_t sum = 0;
    std::string   bytes;
    for (const auto &[position, offset, length] : pieces(fields))
      {
        bytes.resize(length * n_fields * value_size);
        for (std::size_t node = 0; node < length; ++node)
          for (std::size_t field = 0; field < n_fields; ++field)
            std::memcpy(&bytes[(node * n_fields + field) * value_size],
                        fields.values[field] + offset + node,
                        value_size);
        file.write(start + position * n_fields * value_size, bytes);
        sum += checksum(bytes, position * n_fields);
      }
    return sum;
  }


  void
  read_nodes(const File         &file,
             const std::uint64_t start,
             const NodalFields  &fields)
  {
    const std::size_t n_fields = fields.values.size();

    for (const auto &[position, offset, length] : pieces(fields))
      {
        const std::size_t size = length * n_fields * value_size;
        const std::string bytes =
          file.read(start + position * n_fields * value_size, size);
        if (bytes.size() != size)
          throw std::runtime_error("The checkpoint ends before its fields do.");
        for (std::size_t node = 0; node < length; ++node)
          for (std::size_t field = 0; field < n_fields; ++field)
            std::memcpy(fields.values[field] + offset + node,
                        &bytes[(node * n_fields + field) * value_size],
                        value_size);
      }
  }


  std::uint64_t
  stored_checksum(const File         &file,
                  const std::uint64_t start,
                  const std::uint64_t first,
                  const std::uint64_t end)
  {
    std::uint64_t sum = 0;
    for (std::uint64_t next = first; next < end; next += values_per_piece)
      {
        const auto count =
          std::min<std::uint64_t>(values_per_piece, end - next);
        sum += checksum(
          file.read(start + next * value_size, count * value_size), next);
      }
    return sum;
  }
} // namespace OldroydSpheres::internal
