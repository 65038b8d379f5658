#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** What a checkpoint holds besides the fields. It is alike on all ranks. */
  struct Checkpoint
  {
    /** Formats count from 1, and differ in the state and the fields. */
    static constexpr std::uint64_t newest_format = 6;

    /** Input::settings of the run that wrote it. */
    std::map<std::string, std::string> settings;

    double        time  = 0;
    std::uint64_t steps = 0;

    /** Bytes that only the problem class understands. */
    std::string state;

    std::uint64_t format = newest_format;
  };

  /** A view of one rank's share of some scalar nodal fields. */
  struct NodalFields
  {
    /** Nodes that follow each other both in the whole grid and in memory. */
    struct Segment
    {
      std::uint64_t position = 0; ///< In the grid's lexicographic order.
      std::size_t   offset   = 0; ///< In each field's local array.
      std::size_t   length   = 0;
    };

    /** The local array of each field. The list may be empty. */
    std::vector<double *> values;

    /** In any order. Those of all ranks cover each node exactly once. */
    std::vector<Segment> segments;

    std::uint64_t n_global_nodes = 0;
  };
} // namespace OldroydSpheres::internal
