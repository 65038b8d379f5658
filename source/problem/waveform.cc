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
      return from + std::fmod(number * 0.6180339887, 1) * (to - from);
    }

    /** Two times, with a function's values. */
    struct Bracket
    {
      /** Keep the half in which @p f changes more. False once it cannot. */
      bool
      halve(const TimeFunction &f)
      {
        const double middle = (from + to) / 2;
        if (middle <= from || middle >= to || ++n_halvings > 100)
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
    , end_time(end_time)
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


  int
  Waveform::n_samples_between(const double from, const double to) const
  {
    // Enough for a pulse of a few ten-thousandths of the run without a switch.
    return 6 + int(1e4 * std::min(1., (to - from) / end_time));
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
    for (int i = 0; i < 32; ++i)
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
    return deviation <= tolerance * scale ||
           (deviation < 1e-4 * peak && deviation * (to - from) < 1e-8);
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
        const double least =
          1e-9 * peak + tolerance * std::max({scale,
                                              std::abs(bracket.before),
                                              std::abs(bracket.after)});
        while (bracket.change() > least)
          if (!bracket.halve(rate))
            return bracket.to;
      }
    return {};
  }
} // namespace OldroydSpheres::internal
