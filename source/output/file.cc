#include <oldroyd_spheres/output/file.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace OldroydSpheres::internal
{
  File::File(Path path, const Mode mode)
    : path(std::move(path))
  {
    int flags = O_CLOEXEC | (mode == Mode::read ? O_RDONLY : O_RDWR | O_CREAT);
    if (mode == Mode::overwrite)
      flags |= O_TRUNC;
    descriptor = ::open(this->path.c_str(), flags, 0666);
    if (descriptor < 0)
      throw_file_error(this->path, mode == Mode::read ? "read" : "write");
  }


  File::~File() { ::close(descriptor); }


  std::uint64_t
  File::size() const
  {
    struct stat status = {};
    if (::fstat(descriptor, &status) != 0)
      throw_file_error(path, "read");
    return status.st_size;
  }


  std::string
  File::read(const std::uint64_t position, const std::size_t count) const
  {
    std::string bytes(count, '\0');
    std::size_t done = 0;
    while (done < count)
      {
        const ssize_t got = ::pread(descriptor,
                                    &bytes[done],
                                    count - done,
                                    static_cast<off_t>(position + done));
        if (got == 0)
          break;
        if (got > 0)
          done += got;
        else if (errno != EINTR)
          throw_file_error(path, "read");
      }
    bytes.resize(done);
    return bytes;
  }


  void
  File::write(const std::uint64_t position, const std::string_view bytes)
  {
    for (std::size_t done = 0; done < bytes.size();)
      {
        const ssize_t put = ::pwrite(descriptor,
                                     &bytes[done],
                                     bytes.size() - done,
                                     static_cast<off_t>(position + done));
        if (put >= 0)
          done += put;
        else if (errno != EINTR)
          throw_file_error(path, "write");
      }
  }


  void
  File::resize(const std::uint64_t size)
  {
    if (::ftruncate(descriptor, static_cast<off_t>(size)) != 0)
      throw_file_error(path, "write");
  }


  void
  File::sync() const
  {
    // Some file systems cannot sync a directory, and say so with EINVAL.
    if (::fsync(descriptor) != 0 && errno != EINVAL)
      throw_file_error(path, "write");
  }


  File::Lock
  File::try_lock()
  {
    if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0)
      return Lock::taken;
    return errno == EWOULDBLOCK ? Lock::busy : Lock::unsupported;
  }


  Path
  File::alias() const
  {
    const Path      link = "/proc/self/fd/" + std::to_string(descriptor);
    std::error_code ignored;
    return std::filesystem::exists(link, ignored) ? link : path;
  }


  void
  throw_file_error(const Path &path, const char *action)
  {
    const int   cause   = errno != 0 ? errno : EIO;
    std::string message = path.string() + ": cannot " + action + ": " +
                          std::generic_category().message(cause) + ".";
    if (cause == ENOSPC || cause == EDQUOT)
      message += " Free some space, and use --resume if the run has ended.";
    else if (cause == EFBIG)
      message += " Raise `ulimit -f`, then run again with --resume.";
    else if (cause == EACCES || cause == EPERM || cause == EROFS)
      message += " Change the permissions or Output/Directory.";
    throw std::runtime_error(message);
  }


  std::string
  read_file(const Path &path)
  {
    const File file(path, File::Mode::read);
    return file.read(0, file.size());
  }


  bool
  file_starts_like(const Path &path, const std::string_view signature)
  {
    const std::string start =
      File(path, File::Mode::read).read(0, signature.size());
    return signature.substr(0, start.size()) == start;
  }


  void
  replace_file(const Path            &path,
               const std::string_view content,
               const std::string     &suffix)
  {
    const Path partial = path.string() + suffix;
    try
      {
        File file(partial, File::Mode::overwrite);
        file.write(0, content);
        file.sync();
        std::filesystem::rename(partial, path);
      }
    catch (const std::exception &)
      {
        ::unlink(partial.c_str());
        throw;
      }
  }


  Path
  unused_path(const Path &stem, const std::string &extension)
  {
    for (unsigned int number = 1;; ++number)
      {
        Path path = stem.string() + std::to_string(number) + extension;
        if (!std::filesystem::exists(std::filesystem::symlink_status(path)))
          return path;
      }
  }


  std::string
  exact_text(const double value)
  {
    // Neither "-nan" nor "-0" tells a reader anything.
    if (std::isnan(value))
      return "nan";
    if (value == 0)
      return "0";
    std::array<char, 32> text = {};
    return {text.data(),
            std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  }
} // namespace OldroydSpheres::internal
