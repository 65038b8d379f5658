#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace OldroydSpheres::internal
{
  using Path = std::filesystem::path;

  /**
   * An open file or directory. Unlike a stream it can be synced and locked,
   * and each failure throws with the path, the cause and a remedy.
   */
  class File
  {
  public:
    enum class Mode
    {
      read,
      update, ///< Create it if need be, and keep what it holds.
      overwrite
    };

    File(Path path, Mode mode);
    File(const File &) = delete;
    File &
    operator=(const File &) = delete;
    ~File();

    std::uint64_t
    size() const;

    /** Fewer than @p count bytes come back only where the file ends. */
    std::string
    read(std::uint64_t position, std::size_t count) const;

    void
    write(std::uint64_t position, std::string_view bytes);

    void
    resize(std::uint64_t size);

    /** Wait until the disk has it. */
    void
    sync() const;

    enum class Lock
    {
      taken,
      busy,
      unsupported
    };

    /** The lock lasts until the file is closed or the process dies. */
    Lock
    try_lock();

    /** A short and plain path that leads here, for as long as this is open. */
    Path
    alias() const;

  private:
    Path path;
    int  descriptor = -1;
  };

  /** Throw that the file does not allow the @p action, and why by `errno`. */
  [[noreturn]] void
  throw_file_error(const Path &path, const char *action);

  std::string
  read_file(const Path &path);

  /** Whether the file and @p signature agree as far as both go. */
  bool
  file_starts_like(const Path &path, std::string_view signature);

  /**
   * Write under a name ending in @p suffix, sync and rename, so that a reader
   * sees the old content or the new and never a mixture.
   */
  void
  replace_file(const Path        &path,
               std::string_view   content,
               const std::string &suffix = ".partial");

  /** The first of stem1.ext, stem2.ext, ... that does not exist. */
  Path
  unused_path(const Path &stem, const std::string &extension = "");

  /** The shortest text that reads back as @p value, whatever the locale. */
  std::string
  exact_text(double value);
} // namespace OldroydSpheres::internal
