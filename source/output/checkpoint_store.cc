#include <oldroyd_spheres/output/checkpoint_fields.h>
#include <oldroyd_spheres/output/checkpoint_store.h>
#include <oldroyd_spheres/output/collective.h>

#include <deal.II/base/mpi.h>

#include <chrono>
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

    /**
     * No name is used twice. An NFS client that remembered it would write into
     * the file that once had it, which by then is the good checkpoint.
     */
    std::string
    new_partial_name(MPI_Comm communicator)
    {
      const auto  now  = std::chrono::system_clock::now().time_since_epoch();
      std::string name = std::to_string(now.count()) + '.' + partial;
      broadcast(name, 0, communicator);
      return name;
    }

    /** Those that killed runs have left, and the lock files of MPI-IO. */
    std::vector<Path>
    partial_files(const Path &directory)
    {
      std::vector<Path> names;
      for (const auto &entry : fs::directory_iterator(directory))
        {
          const std::string name  = entry.path().filename().string();
          const std::size_t start = name.find(partial);
          if (start != std::string::npos &&
              start == name.find_first_not_of("0123456789."))
            names.emplace_back(name);
        }
      return names;
    }

    /** A disk's failure may pass, and says nothing about the checkpoint. */
    [[noreturn]] void
    refuse_unreadable(const RunError &error)
    {
      throw InputError(std::string(error.what()) +
                       " Nothing has changed. Try again, or move that file "
                       "away to do without it.");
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
    for (const char *name : {damaged, older, newest})
      if (fs::exists(directory / name))
        names.emplace_back(name);
    for (const Path &name : partial_files(directory))
      names.push_back(name);
    return names;
  }


  std::optional<CheckpointHeader>
  CheckpointStore::find(Console &console)
  {
    std::string damage;
    for (const char *name : {newest, older})
      {
        const Path path   = directory / name;
        bool       exists = false;
        on_root<InputError>(communicator, [&] {
          exists = fs::exists(path);
          if (exists)
            CheckpointHeader::check_format(path);
        });
        if (!dealii::Utilities::MPI::broadcast(communicator, exists))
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
        catch (const RunError &error)
          {
            refuse_unreadable(error);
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
    const auto &[path, header, start] = found.value();
    if (header.n_fields != fields.values.size() ||
        (header.n_fields > 0 && header.n_nodes != fields.n_global_nodes))
      throw InputError(
        path.string() + " holds " + std::to_string(header.n_fields) +
        " fields of " + std::to_string(header.n_nodes) +
        " nodes, but this run needs " + std::to_string(fields.values.size()) +
        " of " + std::to_string(fields.n_global_nodes) +
        ". Resume with the settings that wrote it.");
    try
      {
        SharedFile file(path, File::Mode::read, communicator);
        read_nodes(file, start, fields);
      }
    catch (const RunError &error)
      {
        refuse_unreadable(error);
      }
  }


  void
  CheckpointStore::write(CheckpointHeader   header,
                         const NodalFields &fields) const
  {
    on_root<RunError>(communicator, [&] {
      for (const Path &name : partial_files(directory))
        fs::remove(directory / name);
    });

    const Path path = directory / new_partial_name(communicator);
    try
      {
        write_file(path, std::move(header), fields);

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


  void
  CheckpointStore::write_file(const Path        &path,
                              CheckpointHeader   header,
                              const NodalFields &fields) const
  {
    header.n_fields = fields.values.size();
    header.n_nodes  = fields.n_global_nodes;

    const std::uint64_t start =
      dealii::Utilities::MPI::broadcast(communicator, header.encode().size());
    on_root<RunError>(communicator, [&] {
      File(path, File::Mode::overwrite)
        .resize(start + header.n_fields * header.n_nodes * sizeof(double));
    });

    SharedFile file(path, File::Mode::update, communicator);
    header.fields_checksum  = write_nodes(file, start, fields);
    const std::string bytes = is_root(communicator) ? header.encode() : "";
    file.write(0, bytes.data(), bytes.size());
    file.sync();
  }


  CheckpointStore::Verified
  CheckpointStore::verify(const Path &path) const
  {
    std::string   bytes;
    std::uint64_t size = 0;
    on_root<RunError>(communicator, [&] {
      const File file(path, File::Mode::read);
      size  = file.size();
      bytes = CheckpointHeader::read(file);
    });
    broadcast(bytes, 0, communicator);
    const CheckpointHeader header = CheckpointHeader::decode(bytes);

    const std::uint64_t start    = bytes.size(),
                        n_values = header.n_fields * header.n_nodes;
    if (dealii::Utilities::MPI::broadcast(communicator, size) !=
        start + n_values * sizeof(double))
      throw DamagedCheckpoint("it has the wrong size");

    const std::uint64_t checksum = [&] {
      SharedFile file(path, File::Mode::read, communicator);
      return stored_checksum(file, start, n_values);
    }();
    if (checksum != header.fields_checksum)
      throw DamagedCheckpoint("its fields fail the checksum");
    return {path, header, start};
  }
} // namespace OldroydSpheres::internal
