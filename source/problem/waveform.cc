#include <oldroyd_spheres/problem/waveform.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Uneven, so that no period can hide between the samples. */
    double
    sample_time(const int number, const double from, const double to)
    {
      constexpr double golden_section = 0.6180339887;
      return from + std::fmod(number * golden_section, 1) * (to - from);
    }

    /** Enough for a pulse of a few ten-thousandths of the time, without a
     * switch. */
    int
    n_samples_between(const double from, const double to)
    {
      constexpr int fewest = 6, since_time_0 = 10000;
      return fewest + int(since_time_0 * (to - from) / to);
    }

    /** So many halvings reach round-off, or else next to time 0. */
    constexpr int most_halvings = 100;

    /** Two times, with a function's values. */
    struct Bracket
    {
      /** Keep the half in which @p f changes more. False once it cannot. */
      bool
      halve(const TimeFunction &f)
      {
        const double middle = (from + to) / 2;
        if (middle <= from || middle >= to || ++n_halvings > most_halvings)
          return false;

        const double value = f(middle);
        if (std::abs(value - before) >= std::abs(after - value))
          to = middle, after = value;
        else
          from = middle, before = value;
        return true;
      }

      /** NaN where the function is, which passes no comparison. */
      double
      change() const
      {
        return std::abs(after - before);
      }

      double from, to, before, after;
      int    n_halvings = 0;
    };

    std::vector<Bracket>
    brackets_between(const std::vector<double> &times, const TimeFunction &f)
    {
      std::vector<Bracket> brackets;
      double               value = f(times.front());
      for (std::size_t i = 1; i < times.size(); ++i)
        {
          brackets.push_back({times[i - 1], times[i], value, f(times[i])});
          value = brackets.back().after;
        }
      return brackets;
    }
  } // namespace


  Waveform::Waveform(std::string               name,
                     TimeFunction              rate,
                     std::vector<TimeFunction> switches,
                     const double              end_time,
                     const int                 n_samples)
    : name(std::move(name))
    , rate(std::move(rate))
    , switches(std::move(switches))

  {
    for (const double time : probes(0, end_time, n_samples))
      if (const double value = this->rate(time); std::isfinite(value))
        peak = std::max(peak, std::abs(value));
  }


  Waveform
  Waveform::constant(std::string name, const double rate)
  {
    Waveform result(std::move(name), nullptr, {}, 0, 0);
    result.peak = std::abs(rate);
    return result;
  }


  std::vector<double>
  Waveform::probes(const double from,
                   const double to,
                   const int    n_samples) const
  {
    if (!rate)
      return {};

    std::vector<double> samples = {from, to};
    for (int i = 1; i <= n_samples; ++i)
      samples.push_back(sample_time(i, from, to));
    std::sort(samples.begin(), samples.end());

    std::vector<double> times = samples;
    for (const TimeFunction &position : switches)
      for (Bracket &bracket : brackets_between(samples, position))
        if (bracket.change() > 0)
          {
            while (bracket.halve(position))
              continue;
            times.insert(times.end(), {bracket.from, bracket.to});
          }
    std::sort(times.begin(), times.end());
    return times;
  }


  bool
  Waveform::reaches(const double size, const double from, const double to) const
  {
    if (!rate)
      return peak >= size;
    constexpr int n_samples = 32; // One of them is near the crest of any sine.
    for (int i = 0; i < n_samples; ++i)
      if (std::abs(rate(sample_time(i, from, to))) >= size)
        return true;
    return false;
  }


  bool
  Waveform::is_linear(const double from,
                      const double to,
                      const double tolerance,
                      double       scale) const
  {
    if (!rate)
      return true;

    const double start = rate(from), slope = (rate(to) - start) / (to - from);
    double       deviation = 0;
    for (const double time : probes(from, to, n_samples_between(from, to)))
      {
        const double value = rate(time);
        deviation =
          std::max(deviation, std::abs(value - start - slope * (time - from)));
        scale = std::max(scale, std::abs(value));
      }

    // The far tail of a pulse is as curved as its middle, but strains nothing.
    constexpr double far_tail = 1e-4, negligible_strain = 1e-8;
    return deviation <= tolerance * scale ||
           (deviation < far_tail * peak &&
            deviation * (to - from) < negligible_strain);
  }


  std::optional<double>
  Waveform::first_jump(const double from,
                       const double to,
                       const double tolerance,
                       const double scale) const
  {
    if (!rate)
      return {};

    for (Bracket &bracket :
         brackets_between(probes(from, to, n_samples_between(from, to)), rate))
      {
        // A function that underflows or crosses zero jumps by its whole size.
        constexpr double round_off = 1e-9;
        const double     least =
          round_off * peak + tolerance * std::max({scale,
                                                   std::abs(bracket.before),
                                                   std::abs(bracket.after)});
        while (bracket.change() > least)
          if (!bracket.halve(rate))
            return bracket.to;
      }
    return {};
  }


  bool
  Waveform::is_missed_by(const double start,
                         const double step_size,
                         const double scale) const
  {
    constexpr double most_bend    = 0.02; // A sine needs 16 steps.
    const auto       jump_between = [&](const double from, const double to) {
      return first_jump(from, to, most_bend, scale);
    };

    // A jump may lie on either end, give or take the round-off.
    const double                end  = start + step_size;
    const double                hair = 1e-9 * step_size + 1e-12 * start;
    const std::optional<double> jump = jump_between(start + hair, end + hair);
    if (!jump)
      return !is_linear(start + hair, end - hair, most_bend, scale);

    // One inside a step spoils the strain by up to 0.3 steps' worth, which
    // counts only if what it begins or ends lasts under so many steps.
    constexpr double brief_if_inside = 20, brief_if_between = 3.5;
    const double     brief =
      (*jump > end - hair ? brief_if_between : brief_if_inside) * step_size;
    const double close = 1e-12 * *jump;
    return *jump < brief || jump_between(*jump - brief, *jump - close) ||
           jump_between(*jump + close, *jump + brief);
  }


  std::optional<double>
  Waveform::first_miss(const double step_size,
                       const double end,
                       const double scale) const
  {
    // Try the steps that hold a probe, as a run may have too many for all.
    constexpr int    n_samples = 1000;
    constexpr double sliver    = 1e-6;
    double           tried     = -1;
    for (const double probe : probes(0, end, n_samples))
      if (const double start = std::floor(probe / step_size) * step_size;
          start > tried && start < end - sliver * step_size)
        {
          tried = start;
          if (is_missed_by(start, std::min(step_size, end - start), scale))
            return start;
        }
    return {};
  }
} // namespace OldroydSpheres::internal
