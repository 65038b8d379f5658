#pragma once

#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/output/file.h>

#include <stdexcept>

namespace OldroydSpheres::internal
{
  /** A checkpoint has been cut short or altered. An older one may do. */
  class DamagedCheckpoint : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /**
   * What a checkpoint file has before the fields: see
   * doc/formats/checkpoint.md.
   */
  struct CheckpointHeader
  {
    Checkpoint checkpoint;

    /** Comment lines on the parameters that resumed runs have changed. */
    std::string history;

    std::uint64_t n_fields        = 0;
    std::uint64_t n_nodes         = 0;
    std::uint64_t fields_checksum = 0;

    std::string
    encode() const;

    /** The inverse of encode(). Throws DamagedCheckpoint. */
    static CheckpointHeader
    decode(std::string_view bytes);

    /**
     * Throw if the file at @p path is no checkpoint or has a newer format. A
     * damaged checkpoint passes.
     */
    static void
    check_format(const Path &path);

    /** The bytes to decode(), or as many of them as the file has. */
    static std::string
    read(const File &file);
  };
} // namespace OldroydSpheres::internal
