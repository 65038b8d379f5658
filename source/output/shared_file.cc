#include <oldroyd_spheres/output/collective.h>
#include <oldroyd_spheres/output/shared_file.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * Open MPI 4 crashes on a long path, and ROMIO takes all before a colon for
     * the name of a file system. Only the directory may get an alias: on
     * Lustre, Open MPI before 4.1.7 and 5.0.2 cannot open a link to a file.
     */
    bool
    suits_mpi(const Path &path)
    {
      constexpr std::size_t longest = 200;
      return path.string().size() <= longest &&
             path.string().find(':') == std::string::npos;
    }
  } // namespace


  SharedFile::SharedFile(Path             path,
                         const File::Mode mode,
                         MPI_Comm         communicator)
    : communicator(communicator)
    , path(std::move(path))
  {
    // Open MPI sets up a shared file pointer, which we never use. Its default
    // takes a semaphore that a killed run would leave locked for all others.
    ::setenv("OMPI_MCA_sharedfp", "lockedfile", /* overwrite = */ 0);

    // The file is opened here too, as that tells the cause of a failure.
    std::optional<File> directory;
    Path                plain;
    on_each_rank<RunError>(communicator, [&] {
      const File file(this->path, mode);
      plain = std::filesystem::canonical(this->path);
      if (!suits_mpi(plain))
        plain =
          directory.emplace(plain.parent_path(), File::Mode::read).alias() /
          plain.filename();
    });

    const bool reads = mode == File::Mode::read;
    errno            = 0;
    const int code   = MPI_File_open(communicator,
                                   plain.c_str(),
                                   reads ? MPI_MODE_RDONLY : MPI_MODE_RDWR,
                                   MPI_INFO_NULL,
                                   &handle);
    on_each_rank<RunError>(communicator, [&] {
      if (code != MPI_SUCCESS)
        throw_file_error(this->path, "open for MPI-IO");
    });
  }


  SharedFile::~SharedFile()
  {
    // Closing waits for all ranks, and one that throws may be alone.
    if (handle != MPI_FILE_NULL && std::uncaught_exceptions() == 0)
      MPI_File_close(&handle);
  }


  void
  SharedFile::read(const std::uint64_t position,
                   void               *bytes,
                   const std::size_t   count)
  {
    transfer("read", count, [&](const auto done, const int n, auto *status) {
      char *const rest = static_cast<char *>(bytes) + done;
      return MPI_File_read_at(
        handle, position + done, rest, n, MPI_BYTE, status);
    });
  }


  void
  SharedFile::write(const std::uint64_t position,
                    const void         *bytes,
                    const std::size_t   count)
  {
    // Not MPI_File_write_all, in which Open MPI 4 hides a full disk.
    transfer("write", count, [&](const auto done, const int n, auto *status) {
      const char *const rest = static_cast<const char *>(bytes) + done;
      return MPI_File_write_at(
        handle, position + done, rest, n, MPI_BYTE, status);
    });
  }


  void
  SharedFile::sync()
  {
    errno          = 0;
    const int code = MPI_File_sync(handle);
    attempt([&] {
      if (code != MPI_SUCCESS)
        throw_file_error(path, "write");
    });
  }


  void
  SharedFile::transfer(const char       *action,
                       const std::size_t count,
                       const Access     &access)
  {
    attempt([&] {
      // A failure may show as nothing but a short count. The next try then
      // tells its cause.
      for (std::size_t done = 0; done < count;)
        {
          const int  wanted = int(std::min<std::size_t>(count - done, INT_MAX));
          int        moved  = 0;
          MPI_Status status;
          errno = 0;
          if (access(done, wanted, &status) == MPI_SUCCESS)
            MPI_Get_count(&status, MPI_BYTE, &moved);
          if (moved <= 0)
            throw_file_error(path, action);
          done += moved;
        }
    });
  }


  void
  SharedFile::attempt(const std::function<void()> &work)
  {
    try
      {
        on_each_rank<RunError>(communicator, work);
      }
    catch (const RunError &)
      {
        MPI_File_close(&handle);
        throw;
      }
  }
} // namespace OldroydSpheres::internal
