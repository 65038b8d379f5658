#pragma once

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Standard output and error, shared between messages and a status line. On a
   * terminal the line is redrawn in place. In a log it appears now and then.
   */
  class Console
  {
  public:
    /** Only a console that @p speaks prints anything. */
    explicit Console(bool speaks);
    Console(const Console &) = delete;
    Console &
    operator=(const Console &) = delete;
    ~Console();

    void
    notice(const std::string &text);

    void
    warn(const std::string &text);

    /** Add to `warnings` without printing, unless it is there. */
    void
    list_warning(const std::string &text);

    /** Show the @p line if it is due, or else keep it for end_status(). */
    void
    show_status(const std::string &line);

    /** Leave the latest status standing on a whole line. */
    void
    end_status();

    /** All so far, also if this console does not speak. */
    std::vector<std::string> warnings;

  private:
    void
    erase_status() const;

    void
    draw_status();

    bool speaks;
    bool is_terminal          = false;
    bool errors_join_terminal = false;

    std::string status;
    bool        status_was_shown = false;
    double      next_showing     = 0;
    double      log_interval     = 5;
  };
} // namespace OldroydSpheres::internal
