#include <oldroyd_spheres/output/progress.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <locale>
#include <sstream>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A run sets off with short steps, some of which are even alike. */
    constexpr std::uint64_t least_steps_for_estimate = 32;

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


  Progress::Progress(const double end_time, std::function<double()> clock)
    : end_time(end_time)
    , clock(std::move(clock))
  {
  }


  void
  Progress::resume_at(const double time, const std::uint64_t steps)
  {
    last_row.time = time;
    n_steps       = steps;
  }


  void
  Progress::go_back(const double time, const std::uint64_t steps)
  {
    resume_at(time, steps);
    latest.time = time;
    older = newer    = latest;
    has_pace_settled = false;
  }


  void
  Progress::extend_setup()
  {
    if (latest.steps == 0)
      setup_seconds = clock();
  }


  void
  Progress::record(const FlowRow &row)
  {
    if (row.step_size > 0 && row.time > last_row.time)
      {
        ++n_steps;
        latest = {latest.steps + 1, row.time, clock() - setup_seconds};
        if (latest.steps >= 2 * newer.steps)
          older = std::exchange(newer, latest);

        const double mean_step =
          (latest.time - older.time) / double(latest.steps - older.steps);
        if (latest.steps >= least_steps_for_estimate &&
            std::abs(row.step_size / mean_step - 1) < 0.2)
          has_pace_settled = true;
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
    return n_steps;
  }


  double
  Progress::seconds_setup() const
  {
    return setup_seconds;
  }


  double
  Progress::seconds_per_step() const
  {
    return latest.steps == 0 ?
             0 :
             latest.seconds / static_cast<double>(latest.steps);
  }


  std::string
  Progress::line() const
  {
    if (latest.steps == 0)
      return "";

    std::ostringstream out;
    out.imbue(std::locale::classic());

    // Enough digits to tell one step from the next.
    const double digits = std::log10(time() / last_row.step_size) + 2;
    out << "t = " << std::setprecision(int(std::clamp(digits, 5., 17.)))
        << time() << " (" << std::setprecision(3)
        << std::floor(100 * std::min(1., time() / end_time))
        << "%), dt = " << last_row.step_size << ", " << last_row.iterations
        << (last_row.iterations == 1 ? " iteration, " : " iterations, ");

    const double rate = 1 / seconds_per_step();
    if (rate >= 100)
      out << std::fixed << std::setprecision(0);
    out << rate << " steps/s";

    if (has_pace_settled)
      {
        out << ", ";
        print_duration(out,
                       (latest.seconds - older.seconds) *
                         std::max(0., end_time - time()) /
                         (latest.time - older.time));
        out << " left";
      }
    return out.str();
  }
} // namespace OldroydSpheres::internal
