#pragma once

#include <oldroyd_spheres/output/file.h>

#include <mpi.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /**
   * A file in which each rank reads or writes ranges of its own. MPI-IO knows
   * the locks that this takes on a file system such as NFS, whose clients would
   * otherwise write back whole pages and undo each other's bytes.
   *
   * All functions are collective, and all ranks throw the same RunError.
   */
  class SharedFile
  {
  public:
    /** The file must exist. */
    SharedFile(Path path, File::Mode mode, MPI_Comm communicator);
    SharedFile(const SharedFile &) = delete;
    SharedFile &
    operator=(const SharedFile &) = delete;
    ~SharedFile();

    void
    read(std::uint64_t position, void *bytes, std::size_t count);

    void
    write(std::uint64_t position, const void *bytes, std::size_t count);

    /** Wait until the disk has it. */
    void
    sync();

    MPI_Comm communicator;

  private:
    /** Move the bytes from number `done` on, and return MPI's error code. */
    using Access =
      std::function<int(std::size_t done, int count, MPI_Status *)>;

    void
    transfer(const char *action, std::size_t count, const Access &access);

    /** Do @p work, and close the file if that fails on any rank. */
    void
    attempt(const std::function<void()> &work);

    Path     path;
    MPI_File handle = MPI_FILE_NULL;
  };
} // namespace OldroydSpheres::internal
