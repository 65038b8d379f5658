#include <oldroyd_spheres/base/version.h>
#include <oldroyd_spheres/output/summary.h>

#include <boost/locale/utf.hpp>

#include <cmath>
#include <utility>
#include <vector>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A message can quote a path, and a path can hold any bytes. */
    std::string
    json_string(const std::string &text)
    {
      namespace utf = boost::locale::utf;

      std::string json = "\"";
      for (auto next = text.begin(); next != text.end();)
        {
          const auto start = next;
          const auto code  = utf::utf_traits<char>::decode(next, text.end());
          if (code == utf::illegal || code == utf::incomplete)
            {
              json += "\\ufffd";
              next = start + 1;
            }
          else if (code == '"' || code == '\\')
            json += {'\\', *start};
          else if (code < 0x20)
            json += {'\\',
                     'u',
                     '0',
                     '0',
                     "01"[code / 16],
                     "0123456789abcdef"[code % 16]};
          else
            json.append(start, next);
        }
      return json + '"';
    }

    std::string
    json_number(const double value)
    {
      return std::isfinite(value) ? exact_text(value) : "null";
    }
  } // namespace


  std::string
  Summary::json() const
  {
    std::vector<std::pair<std::string, std::string>> entries = {
      {"status", json_string(status)},
      {"version", json_string(version())},
      {"time", json_number(time)},
      {"steps", std::to_string(steps)},
      {"ranks", std::to_string(ranks)},
      {"nodes", std::to_string(nodes)},
      {"seconds_setup", json_number(seconds_setup)},
      {"seconds_per_step", json_number(seconds_per_step)},
      {"peak_memory_mb", json_number(peak_memory_mb)}};

    std::string list;
    for (const std::string &warning : warnings)
      list += (list.empty() ? "\n    " : ",\n    ") + json_string(warning);
    entries.emplace_back("warnings",
                         '[' + list + (list.empty() ? "]" : "\n  ]"));
    if (!message.empty())
      entries.emplace_back("message", json_string(message));

    std::string text;
    for (const auto &[key, value] : entries)
      text +=
        (text.empty() ? "{\n  " : ",\n  ") + json_string(key) + ": " + value;
    return text + "\n}\n";
  }


  void
  Summary::write(const Path &directory, const int rank) const
  {
    const Path        path = directory / "summary.json";
    const std::string text = json();
    try
      {
        replace_file(path, text, ".partial" + std::to_string(rank));
      }
    catch (const std::exception &)
      {
        if (status != "failed")
          throw;

        // A full disk has no room for a second file, but the failure must be
        // told, and the old file's block is still there to be written over.
        File file(path, File::Mode::update);
        file.write(0, text);
        file.resize(text.size());
      }
  }
} // namespace OldroydSpheres::internal
