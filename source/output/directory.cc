#include <oldroyd_spheres/output/directory.h>
#include <oldroyd_spheres/output/wall_surfaces.h>

#include <unistd.h>

#include <cerrno>
#include <stdexcept>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    /** This first line tells our parameter files from the user's. */
    constexpr std::string_view signature =
      "# Saved by oldroyd_spheres with the results of a run.\n";

    /** The files of a run with immersed walls, and how they start. */
    constexpr std::array<std::pair<const char *, std::string_view>, 2>
      wall_files = {
        {{"obstacles.csv", "time,obstacle,"}, {"walls.vtu", walls_signature}}};

    constexpr std::pair<const char *, std::string_view> profiles_file = {
      "profiles.csv",
      "time,z,volume_fraction,"};

    bool
    is_saved_parameter_file(const Path &file)
    {
      return fs::is_regular_file(file) && fs::file_size(file) > 0 &&
             file_starts_like(file, signature);
    }

    [[noreturn]] void
    refuse(const std::string &problem)
    {
      throw std::runtime_error("Output/Directory: " + problem);
    }
  } // namespace


  OutputDirectory::OutputDirectory(Path       directory,
                                   Console   &console,
                                   const bool has_immersed_walls,
                                   const bool has_profiles)
    : path(std::move(directory))
    , console(console)
  {
    const std::string name = '"' + path.string() + '"';

    std::error_code error;
    fs::create_directories(path, error);
    if (!error && ::access(path.c_str(), R_OK | W_OK | X_OK) != 0)
      error.assign(errno, std::generic_category());
    if (error)
      refuse("cannot write to " + name + ": " + error.message() +
             ". Choose another directory.");

    // The file stays when the run ends: removing it would let two later runs
    // lock two different files.
    lock.emplace(path / ".lock", File::Mode::update);
    const File::Lock outcome = lock->try_lock();
    if (outcome == File::Lock::busy)
      refuse("another run is writing to " + name +
             ". Wait for it to end, or choose another directory.");
    if (outcome == File::Lock::unsupported)
      console.warn("The file system cannot lock " + name +
                   ". Make sure that no other run writes there.");

    // A table of starting positions may well be called spheres.csv.
    std::vector<std::pair<const char *, std::string_view>> files = {
      {"flow.csv", "time,step_size,"}, {"spheres.csv", "time,sphere,"}};
    if (has_immersed_walls)
      files.insert(files.end(), wall_files.begin(), wall_files.end());
    if (has_profiles)
      files.push_back(profiles_file);
    for (const auto &[table, start] : files)
      if (fs::exists(path / table) && !file_starts_like(path / table, start))
        refuse(name + " holds a " + table +
               " that this program did not write. Rename it, or choose another "
               "directory.");
  }


  void
  OutputDirectory::move_results_aside(std::vector<Path> files) const
  {
    for (const char *name : {"flow.csv", "spheres.csv", "summary.json"})
      if (fs::exists(path / name))
        files.emplace_back(name);
    for (const auto &[name, start] :
         {wall_files[0], wall_files[1], profiles_file})
      if (fs::is_regular_file(path / name) &&
          file_starts_like(path / name, start))
        files.emplace_back(name);

    for (const auto &entry : fs::directory_iterator(path))
      {
        const Path name = entry.path().filename();
        const bool is_kept_copy =
          name.string().rfind("parameters-", 0) == 0 &&
          name.extension() == ".prm" &&
          name.stem().string().find_first_not_of(
            "0123456789", sizeof("parameters")) == std::string::npos;
        if ((is_kept_copy || name == parameter_file().filename()) &&
            is_saved_parameter_file(entry))
          files.push_back(name);
      }
    if (files.empty())
      return;

    const Path previous = unused_path(path / "previous-");
    for (const Path &file : files)
      {
        fs::create_directories((previous / file).parent_path());
        fs::rename(path / file, previous / file);
      }
    console.notice("Moved the earlier results to " + previous.string() + "/.");
  }


  void
  OutputDirectory::save_parameters(const std::string &text) const
  {
    const Path        file    = parameter_file();
    const std::string content = std::string(signature) + text;
    if (file.filename() != "parameters.prm")
      console.notice(
        (path / "parameters.prm").string() +
        " is yours and stays as it is. The settings are saved in " +
        file.filename().string() + ".");

    if (fs::exists(file))
      {
        const std::string earlier = read_file(file);
        if (earlier == content)
          return;
        replace_file(unused_path(path / "parameters-", ".prm"), earlier);
      }
    replace_file(file, content);
  }


  Path
  OutputDirectory::parameter_file() const
  {
    const Path usual = path / "parameters.prm";
    return fs::exists(usual) && !is_saved_parameter_file(usual) ?
             path / "parameters.saved.prm" :
             usual;
  }
} // namespace OldroydSpheres::internal
