#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/output/progress.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <locale>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    void
    print_duration(std::ostream &out, const double seconds)
    {
      constexpr double minute = 60, hour = 60 * minute, day = 24 * hour;

      out << std::fixed << std::setprecision(seconds < 100 * minute ? 0 : 1);
      if (seconds < 100)
        out << seconds << " s";
      else if (seconds < 100 * minute)
        out << seconds / minute << " min";
      else if (seconds < 2 * day)
        out << seconds / hour << " h";
      else
        out << seconds / day << " days";
    }
  } // namespace


  Progress::Progress(const double end_time)
    : end_time(end_time)
  {
  }


  void
  Progress::resume_at(const double time, const std::uint64_t steps)
  {
    start_time    = time;
    last_row.time = time;
    earlier_steps = steps;
  }


  void
  Progress::extend_setup()
  {
    if (own_steps == 0)
      setup_seconds = seconds_since_start();
  }


  void
  Progress::record(const FlowRow &row)
  {
    if (row.step_size > 0 && row.time > last_row.time)
      {
        ++own_steps;
        stepping_seconds = seconds_since_start() - setup_seconds;
      }
    extend_setup();
    last_row = row;
  }


  double
  Progress::time() const
  {
    return last_row.time;
  }


  std::uint64_t
  Progress::steps() const
  {
    return earlier_steps + own_steps;
  }


  double
  Progress::seconds_setup() const
  {
    return setup_seconds;
  }


  double
  Progress::seconds_per_step() const
  {
    return own_steps == 0 ? 0 :
                            stepping_seconds / static_cast<double>(own_steps);
  }


  std::string
  Progress::line() const
  {
    if (own_steps == 0)
      return "";

    std::ostringstream out;
    out.imbue(std::locale::classic());
    out << "t = " << std::setprecision(5) << time() << " ("
        << std::floor(100 * (time() / end_time))
        << "%), dt = " << std::setprecision(3) << last_row.step_size << ", "
        << last_row.iterations
        << (last_row.iterations == 1 ? " iteration, " : " iterations, ");

    const double rate = 1 / seconds_per_step();
    if (rate >= 100)
      out << std::fixed << std::setprecision(0);
    out << rate << " steps/s, ";

    print_duration(out,
                   stepping_seconds * std::max(0., end_time - time()) /
                     (time() - start_time));
    out << " left";
    return out.str();
  }
} // namespace OldroydSpheres::internal
