#pragma once

#include <oldroyd_spheres/output/checkpoint_header.h>
#include <oldroyd_spheres/output/console.h>

#include <mpi.h>

#include <optional>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The last two checkpoints of a run. Whenever the process dies or the disk
   * fills, a whole one is left. Functions are collective unless they say
   * otherwise.
   */
  class CheckpointStore
  {
  public:
    CheckpointStore(Path directory, MPI_Comm communicator);

    /** Those that exist, oldest first and by name alone. Not collective. */
    std::vector<Path>
    files() const;

    /**
     * The newest whole checkpoint, or nothing if there is no file. Throws an
     * InputError if none is whole, or if one is unreadable, foreign or of a
     * newer format.
     */
    std::optional<CheckpointHeader>
    find(Console &console);

    /**
     * Rename a damaged file that find() passed over, lest it push out the good
     * one at the next write(). For rank 0 alone.
     */
    void
    set_damaged_aside() const;

    /** Read from the checkpoint that find() returned, before any write(). */
    void
    read_fields(const NodalFields &fields) const;

    /** The @p header is rank 0's. Its entries on the fields are set here. */
    void
    write(CheckpointHeader header, const NodalFields &fields) const;

  private:
    /** A file whose checksums hold. */
    struct Verified
    {
      Path             path;
      CheckpointHeader header;
      std::uint64_t    fields_start;
    };

    void
    write_file(const Path        &path,
               CheckpointHeader   header,
               const NodalFields &fields) const;

    /**
     * Read the whole file. All ranks throw DamagedCheckpoint together if its
     * bytes are wrong, or a RunError if they cannot be had.
     */
    Verified
    verify(const Path &path) const;

    Path                    directory;
    MPI_Comm                communicator;
    std::optional<Verified> found;
  };
} // namespace OldroydSpheres::internal
