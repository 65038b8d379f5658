#pragma once

#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/output/shared_file.h>

// The fields of a checkpoint file begin at byte `start` and go node by node in
// lexicographic order, so the file does not depend on the partition.
//
// A rank's nodes lie scattered over the file, and each access may cost a lock.
// So the ranks trade values, and each accesses a few long blocks.
//
// The checksum is a sum modulo 2^64 with a term for each value. Ranks can
// therefore add up their shares, however the nodes are divided.
//
// All these functions are collective.

namespace OldroydSpheres::internal
{
  /** Returns the checksum. */
  std::uint64_t
  write_nodes(SharedFile &file, std::uint64_t start, const NodalFields &fields);

  void
  read_nodes(SharedFile &file, std::uint64_t start, const NodalFields &fields);

  /** The checksum of the @p n_values in the file. */
  std::uint64_t
  stored_checksum(SharedFile   &file,
                  std::uint64_t start,
                  std::uint64_t n_values);
} // namespace OldroydSpheres::internal
