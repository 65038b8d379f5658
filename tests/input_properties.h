#pragma once

// Seeded property tests. Values are drawn first, and then written in a spelling
// that is drawn too, so the right answer is known without any reader.

#include <oldroyd_spheres/parameters/text.h>

#include <cctype>
#include <random>
#include <utility>

#include "input_fixture.h"

using internal::join;

class RandomInput
{
public:
  struct Entry
  {
    std::string section, key, text;
  };

  explicit RandomInput(const unsigned int seed)
    : engine(seed)
  {
    entries = {
      {"Fluid", "Model", name(model = one_of({"Oldroyd-B", "FENE-P", "PTT"}))},
      {"Fluid", "Relaxation time", number(relaxation_time = draw(1, 640))},
      {"Flow",
       "Shear rate",
       number(slope = draw(1, 640)) + one_of({"*t", " * T", "\u00d7t**1"})},
      {"Time", "End time", number(end_time = draw(0, 6400))}};

    std::string center_list, radius_list;
    for (unsigned int i = 0, n = 1 + below(4); i < n; ++i)
      {
        const Vector3 c({0.75 * i + draw(-8, 8), draw(-64, 64), draw(-16, 16)});
        centers.push_back(c);
        radii.push_back(draw(4, 12));

        const std::string comma = one_of({", ", " ", " , "});
        const std::string triple =
          join({number(c[0]), number(c[1]), number(c[2])}, comma);
        center_list +=
          one_of({triple + "; ", "(" + triple + "), ", "[" + triple + "] "});
        radius_list += number(radii.back()) + one_of({", ", "; ", " "});
      }
    entries.push_back({"Spheres", "Centers", center_list});
    entries.push_back({"Spheres", "Radii", radius_list});
    for (std::size_t i = 1; i < entries.size(); ++i)
      std::swap(entries[i], entries[below(i + 1)]);
  }

  /** The entries as a file, in either format. This notes the line of each. */
  std::string
  file()
  {
    const bool        is_json = below(3) == 0;
    const std::string newline = one_of({"\n", "\r\n", "\r"});
    std::string text = one_of({"", "\xef\xbb\xbf"}) + (is_json ? "{" : "");
    std::size_t line = 1;
    const auto  add  = [&](const std::string &piece) {
      text += piece + newline;
      ++line;
    };

    lines.clear();
    for (const auto &[section, key, value] : entries)
      {
        const bool        is_nested = below(2) == 0;
        const std::string path =
          (is_nested ? "" : name(section) + '/') + name(key);
        if (below(2) == 0)
          add(is_json ? "" : "# set Fluid/Model = Giesekus \\");
        if (is_nested)
          add(is_json ? '"' + name(section) + "\": {" :
                        "subsection " + name(section));

        lines.push_back(line);
        if (is_json)
          add(join({"", path, ": ", value, ""}, "\"") + (is_nested ? "}" : "") +
              (lines.size() < entries.size() ? "," : "}"));
        else
          {
            std::string start = one_of({"set ", "\tSET\t", " Set\u00a0"}) +
                                path + one_of({"=", " = "});
            if (below(3) == 0)
              add(std::exchange(start, "  ") + "\\ # continued");
            add(start + value + one_of({"", " # a remark"}));
            if (is_nested)
              add(one_of({"end", "END"}));
          }
      }
    return text;
  }

  bool
  describes(const Parameters &p) const
  {
    bool holds = p.fluid.model == model &&
                 p.fluid.relaxation_time == relaxation_time &&
                 p.flow.shear_rate(2) == 2 * slope && p.time.end == end_time &&
                 p.spheres.size() == centers.size();
    for (std::size_t i = 0; holds && i < centers.size(); ++i)
      holds =
        p.spheres[i].center == centers[i] && p.spheres[i].radius == radii[i];
    return holds;
  }

  std::size_t
  below(const std::size_t n)
  {
    return engine() % n;
  }

  std::string
  one_of(const Strings &choices)
  {
    return choices[below(choices.size())];
  }

  std::vector<Entry>       entries;
  std::vector<std::size_t> lines;

private:
  /** In 64ths, which every spelling holds exactly. */
  double
  draw(const int least, const int most)
  {
    return (least + int(below(most - least + 1))) / 64.;
  }

  std::string
  number(const double value)
  {
    const std::string sign =
      value < 0 ? one_of({"-", "\u2212"}) : one_of({"", "+"});
    const std::string micro =
      std::to_string(std::lround(std::abs(value) * 1e6));
    return sign + one_of({std::to_string(std::abs(value)),
                          micro + one_of({"e-6", "E-06", ".D-6"}),
                          std::to_string(std::lround(std::abs(value) * 64)) +
                            one_of({"/64", " / 64"})});
  }

  std::string
  name(const std::string &declared)
  {
    std::string result;
    for (const char c : declared)
      if (c == ' ' || c == '-')
        result += one_of({" ", "-", "_", ""});
      else
        result += char(below(2) == 0 ? std::toupper(c) : std::tolower(c));
    return result;
  }

  std::mt19937         engine;
  std::string          model;
  double               relaxation_time = 0, slope = 0, end_time = 0;
  std::vector<Vector3> centers;
  std::vector<double>  radii;
};

/** The message that refuses @p bytes. Empty if they are accepted. */
inline std::string
refusal_of(const std::string &bytes)
{
  try
    {
      read_text(bytes);
      return "";
    }
  catch (const InputError &error)
    {
      return error.what();
    }
}

inline void
check_for_all_seeds(const std::string                        &what,
                    const std::function<bool(RandomInput &)> &holds)
{
  constexpr unsigned int n_seeds = 150;

  unsigned int seed = 0;
  while (seed < n_seeds)
    if (RandomInput input(seed); holds(input))
      ++seed;
    else
      break;
  check(what + ", for " + std::to_string(seed) + " seeds", seed == n_seeds);
}

inline void
test_properties()
{
  check_for_all_seeds("any spelling gives the values", [](RandomInput &input) {
    const Input read = read_text(input.file());
    return input.describes(read.parameters) && read.warnings.empty();
  });

  check_for_all_seeds(
    "--set, and the saved file, give the same", [](RandomInput &input) {
      Strings overrides;
      for (const auto &[section, key, text] : input.entries)
        overrides.push_back(join({section, "/", key, "=", text}, ""));
      const Input first = read_text("", overrides);
      const Input saved = read_text(first.resolved_text);
      return input.describes(saved.parameters) &&
             saved.settings == first.settings;
    });

  check_for_all_seeds(
    "a bad value gives one message, with its line and key",
    [](RandomInput &input) {
      const std::size_t   i     = input.below(input.entries.size());
      RandomInput::Entry &entry = input.entries[i];
      entry.text =
        input.one_of({"nan", "0,5", "1e999", "2 mm", "1/0", "{1|2}"});

      const std::string message = refusal_of(input.file());
      return message.find("run.prm:" + std::to_string(input.lines[i]) + ": " +
                          entry.section + '/' + entry.key + ": ") == 0 &&
             !contains(message, "\n");
    });

  check_for_all_seeds(
    "a damaged file is read, or refused by name", [](RandomInput &input) {
      std::string       text  = input.file();
      const std::size_t where = input.below(text.size());
      const std::size_t cut   = input.below(4);
      text.replace(
        where,
        cut,
        input.one_of({"", "\"", "\\", "#", "=", "\n", "{", "]", ":", "\xff"}));

      const std::string message = refusal_of(text);
      return message.empty() || message.find("run.prm") == 0;
    });
}
