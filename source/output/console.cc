#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/output/console.h>

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iostream>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr double redraw_interval      = 0.2;
    constexpr double longest_log_interval = 300;
    constexpr auto   erase_line           = "\r\033[K";

    /** What a process's file descriptor is open on, or "" if unknown. */
    std::string
    destination(const pid_t process, const int descriptor)
    {
      std::error_code ignored;
      return std::filesystem::read_symlink("/proc/" + std::to_string(process) +
                                             "/fd/" +
                                             std::to_string(descriptor),
                                           ignored);
    }

    unsigned int
    terminal_width()
    {
      winsize size = {};
      return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ?
               size.ws_col :
               80;
    }
  } // namespace


  Console::Console(const bool speaks)
    : speaks(speaks)
  {
    const char *type = std::getenv("TERM");
    if (!speaks || ::isatty(STDOUT_FILENO) == 0 ||
        (type != nullptr && std::string(type) == "dumb"))
      return;

    // Open MPI gives each rank a pseudo-terminal even when mpirun writes to a
    // file. What counts is where mpirun's own output goes.
    const bool  has_launcher = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
    const pid_t writer       = has_launcher ? ::getppid() : ::getpid();
    const std::string output = destination(writer, STDOUT_FILENO);
    const bool        launcher_has_terminal =
      (output.rfind("/dev/pts/", 0) == 0 || output.rfind("/dev/tty", 0) == 0) &&
      output != destination(::getpid(), STDOUT_FILENO);

    is_terminal = !has_launcher || launcher_has_terminal;
    errors_join_terminal =
      is_terminal && destination(writer, STDERR_FILENO) == output;
  }


  Console::~Console() { end_status(); }


  void
  Console::notice(const std::string &text)
  {
    if (!speaks)
      return;
    erase_status();
    std::cout << text << std::endl;
    if (is_terminal && !status.empty())
      draw_status();
  }


  void
  Console::list_warning(const std::string &text)
  {
    if (std::find(warnings.begin(), warnings.end(), text) == warnings.end())
      warnings.push_back(text);
  }


  void
  Console::warn(const std::string &text)
  {
    list_warning(text);

    // mpirun does not keep the order between the two streams.
    if (errors_join_terminal)
      notice("Warning: " + text);
    else if (speaks)
      std::cerr << "Warning: " + text + "\n";
  }


  void
  Console::show_status(const std::string &line)
  {
    if (!speaks)
      return;
    status           = line;
    status_was_shown = false;

    const double now = seconds_since_start();
    if (now < next_showing)
      return;
    draw_status();
    next_showing = now + (is_terminal ? redraw_interval : log_interval);
    log_interval = std::min(2 * log_interval, longest_log_interval);
  }


  void
  Console::end_status()
  {
    if (status.empty())
      return;
    if (!status_was_shown)
      draw_status();
    if (is_terminal)
      std::cout << std::endl;
    status.clear();
  }


  void
  Console::erase_status() const
  {
    if (is_terminal && !status.empty())
      std::cout << erase_line;
  }


  void
  Console::draw_status()
  {
    erase_status();
    // A line that wraps could not be erased.
    if (is_terminal)
      std::cout
        .write(
          status.data(),
          std::min<std::streamsize>(static_cast<std::streamsize>(status.size()),
                                    terminal_width() - 1))
        .flush();
    else
      std::cout << status << std::endl;
    status_was_shown = true;
  }
} // namespace OldroydSpheres::internal
