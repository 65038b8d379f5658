#include <oldroyd_spheres/output/checkpoint_fields.h>
#include <oldroyd_spheres/output/checkpoint_store.h>
#include <oldroyd_spheres/output/collective.h>

#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr auto newest  = "checkpoint.bin";
    constexpr auto older   = "checkpoint.older.bin";
    constexpr auto partial = "checkpoint.partial";
    constexpr auto damaged = "checkpoint.damaged";

    std::uint64_t
    sum_over_ranks(std::uint64_t share, MPI_Comm communicator)
    {
      MPI_Allreduce(
        MPI_IN_PLACE, &share, 1, MPI_UINT64_T, MPI_SUM, communicator);
      return share;
    }
  } // namespace


  CheckpointStore::CheckpointStore(Path directory, MPI_Comm communicator)
    : directory(std::move(directory))
    , communicator(communicator)
  {
  }


  std::vector<Path>
  CheckpointStore::files() const
  {
    std::vector<Path> names;
    for (const char *name : {damaged, older, newest, partial})
      if (fs::exists(directory / name))
        names.emplace_back(name);
    return names;
  }


  std::optional<CheckpointHeader>
  CheckpointStore::find(Console &console)
  {
    std::string damage;
    for (const char *name : {newest, older})
      {
        const Path path   = directory / name;
        int        exists = 0;
        on_root<InputError>(communicator, [&] {
          exists = fs::exists(path) ? 1 : 0;
          if (exists != 0)
            CheckpointHeader::check_format(path);
        });
        MPI_Bcast(&exists, 1, MPI_INT, 0, communicator);
        if (exists == 0)
          continue;

        try
          {
            found = verify(path);
            if (!damage.empty())
              console.warn(damage + "Falling back to " + name + ".");
            return found->header;
          }
        catch (const DamagedCheckpoint &error)
          {
            damage += path.string() + " is damaged: " + error.what() + ". ";
          }
      }

    if (!damage.empty())
      throw InputError(damage + "No whole checkpoint is left. Restore one, or "
                                "run without --resume to start from zero.");
    return std::nullopt;
  }


  void
  CheckpointStore::set_damaged_aside() const
  {
    if (found && found->path.filename() == older &&
        fs::exists(directory / newest))
      fs::rename(directory / newest, directory / damaged);
  }


  void
  CheckpointStore::read_fields(const NodalFields &fields) const
  {
    on_each_rank<InputError>(communicator, [&] {
      const auto &[path, header, start] = found.value();
      if (header.n_fields != fields.values.size() ||
          (header.n_fields > 0 && header.n_nodes != fields.n_global_nodes))
        throw std::runtime_error(
          path.string() + " holds " + std::to_string(header.n_fields) +
          " fields of " + std::to_string(header.n_nodes) +
          " nodes, but this run needs " + std::to_string(fields.values.size()) +
          " of " + std::to_string(fields.n_global_nodes) +
          ". Resume with the settings that wrote it.");
      read_nodes(File(path, File::Mode::read), start, fields);
    });
  }


  void
  CheckpointStore::write(CheckpointHeader   header,
                         const NodalFields &fields) const
  {
    const Path path = directory / partial;
    header.n_fields = fields.values.size();
    header.n_nodes  = fields.n_global_nodes;

    std::uint64_t start = header.encode().size();
    MPI_Bcast(&start, 1, MPI_UINT64_T, 0, communicator);

    try
      {
        on_root<RunError>(communicator, [&] {
          File(path, File::Mode::overwrite)
            .resize(start + header.n_fields * header.n_nodes * sizeof(double));
        });

        std::uint64_t share = 0;
        on_each_rank<RunError>(communicator, [&] {
          File file(path, File::Mode::update);
          share = write_nodes(file, start, fields);
          file.sync();
        });
        header.fields_checksum = sum_over_ranks(share, communicator);

        on_root<RunError>(communicator, [&] {
          File file(path, File::Mode::update);
          file.write(0, header.encode());
          file.sync();
        });

        // A file system may mishandle writes from several nodes to one file.
        // That must come to light before a good checkpoint is given up.
        verify(path);
      }
    catch (const std::runtime_error &error)
      {
        std::error_code ignored;
        if (is_root(communicator))
          fs::remove(path, ignored);
        if (dynamic_cast<const DamagedCheckpoint *>(&error) == nullptr)
          throw;
        throw RunError(
          path.string() + " does not read back as written: " + error.what() +
          ". Choose an Output/Directory on a sound disk that all ranks share.");
      }

    on_root<RunError>(communicator, [&] {
      if (fs::exists(directory / newest))
        fs::rename(directory / newest, directory / older);
      fs::rename(path, directory / newest);
      File(directory, File::Mode::read).sync();
    });
  }


  CheckpointStore::Verified
  CheckpointStore::verify(const Path &path) const
  {
    std::string bytes;
    on_root<DamagedCheckpoint>(communicator, [&] {
      bytes = CheckpointHeader::read(File(path, File::Mode::read));
    });
    broadcast(bytes, 0, communicator);
    const CheckpointHeader header   = CheckpointHeader::decode(bytes);
    const std::uint64_t    n_values = header.n_fields * header.n_nodes;

    int rank = 0, n_ranks = 1;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &n_ranks);

    std::uint64_t share = 0;
    on_each_rank<DamagedCheckpoint>(communicator, [&] {
      const File file(path, File::Mode::read);
      if (file.size() != bytes.size() + n_values * sizeof(double))
        throw DamagedCheckpoint("it has the wrong size");
      share = stored_checksum(file,
                              bytes.size(),
                              n_values * rank / n_ranks,
                              n_values * (rank + 1) / n_ranks);
    });
    if (sum_over_ranks(share, communicator) != header.fields_checksum)
      throw DamagedCheckpoint("its fields fail the checksum");
    return {path, header, bytes.size()};
  }
} // namespace OldroydSpheres::internal
