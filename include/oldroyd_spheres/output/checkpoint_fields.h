#pragma once

#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/output/file.h>

// The fields of a checkpoint file begin at byte `start` and go node by node in
// lexicographic order, so the file does not depend on the partition. A node's
// values stand together, which makes each segment one read or write.
//
// The checksum is a sum modulo 2^64 with a term for each value. Ranks can
// therefore add up their shares, however the nodes are divided.

namespace OldroydSpheres::internal
{
  /** Write this rank's nodes, and return their share of the checksum. */
  std::uint64_t
  write_nodes(File &file, std::uint64_t start, const NodalFields &fields);

  void
  read_nodes(const File &file, std::uint64_t start, const NodalFields &fields);

  /** The checksum's share of the file's values number @p first up to @p end. */
  std::uint64_t
  stored_checksum(const File   &file,
                  std::uint64_t start,
                  std::uint64_t first,
                  std::uint64_t end);
} // namespace OldroydSpheres::internal
