#pragma once

#include <oldroyd_spheres/output/file.h>

#include <cstdint>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The content of summary.json. doc/output.md defines the keys. */
  struct Summary
  {
    std::string   status = "running";
    std::string   message;
    double        time             = 0;
    std::uint64_t steps            = 0;
    int           ranks            = 1;
    std::uint64_t nodes            = 0;
    double        seconds_setup    = 0;
    double        seconds_per_step = 0;
    double        peak_memory_mb   = 0;

    std::vector<std::string> warnings;

    std::string
    json() const;

    /**
     * Replace the file in @p directory. Ranks that may do so at the same time
     * each give their own @p rank.
     */
    void
    write(const Path &directory, int rank) const;
  };
} // namespace OldroydSpheres::internal
