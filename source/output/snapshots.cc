#include <oldroyd_spheres/output/snapshots.h>
#include <oldroyd_spheres/output/time_stamp.h>

#include <algorithm>
#include <charconv>
#include <regex>
#include <sstream>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr auto folder_name = "snapshots";

    std::string
    stem(const std::string &series, const unsigned long number)
    {
      std::string digits = std::to_string(number);
      if (digits.size() < 5)
        digits.insert(0, 5 - digits.size(), '0');
      return series + '-' + digits;
    }

    /** Whether @p name is that of a snapshot's file, and if so its number. */
    bool
    parse_name(const std::string &name, unsigned long &number)
    {
      static const std::regex pattern(
        R"((?:fields|spheres)-(\d{5,9})(?:[._-]\d+)*\.p?vtu(?:\.partial)?)");

      std::smatch match;
      if (!std::regex_match(name, match, pattern))
        return false;
      number = std::stoul(match[1]);
      return true;
    }

    /** The value of an XML attribute on a @p line, or "". */
    std::string
    attribute(const std::string &line, const std::string &name)
    {
      const std::size_t found = line.find(name + "=\"");
      if (found == std::string::npos)
        return "";
      const std::size_t start = found + name.size() + 2;
      return line.substr(start, line.find('"', start) - start);
    }
  } // namespace


  Snapshots::Snapshots(Path directory)
    : directory(std::move(directory))
  {
  }


  std::vector<Path>
  Snapshots::files() const
  {
    std::vector<Path> found;
    for (const char *list : {"fields.pvd", "spheres.pvd"})
      if (fs::exists(directory / list))
        found.emplace_back(list);

    unsigned long number = 0;
    if (fs::is_directory(folder()))
      for (const auto &file : fs::directory_iterator(folder()))
        if (parse_name(file.path().filename(), number))
          found.push_back(folder_name / file.path().filename());
    return found;
  }


  void
  Snapshots::open_at(const double time)
  {
    // Numbers are never used twice, so no snapshot is ever written over.
    unsigned long number = 0;
    for (const Path &file : files())
      if (parse_name(file.filename(), number))
        next_number = std::max(next_number, number + 1);

    entries.clear();
    if (!fs::exists(directory / "fields.pvd"))
      return;
    std::istringstream list(read_file(directory / "fields.pvd"));
    for (std::string line; std::getline(list, line);)
      {
        const std::string text   = attribute(line, "timestep");
        double            listed = 0;
        if (std::from_chars(text.data(), text.data() + text.size(), listed)
                .ec == std::errc() &&
            parse_name(Path(attribute(line, "file")).filename(), number) &&
            listed <= time)
          {
            entries.push_back({listed, number});
            next_number = std::max(next_number, number + 1);
          }
      }
    write_lists();
  }


  bool
  Snapshots::has_reached(const double time) const
  {
    return !entries.empty() && time <= entries.back().time;
  }


  Path
  Snapshots::folder() const
  {
    return directory / folder_name;
  }


  std::string
  Snapshots::next_fields_stem() const
  {
    return stem("fields", next_number);
  }


  void
  Snapshots::add(const double time, const std::string &spheres)
  {
    replace_file(folder() / (stem("spheres", next_number) + ".vtu"),
                 with_time_stamp(spheres, time));

    // Even after a power cut, no list may name a file that is not there.
    File(folder(), File::Mode::read).sync();
    entries.push_back({time, next_number++});
    write_lists();
  }


  void
  Snapshots::write_lists() const
  {
    // A resumed run rebuilds both lists from fields.pvd, so that comes last.
    for (const auto &[series, extension] :
         {std::pair("spheres", ".vtu"), std::pair("fields", ".pvtu")})
      {
        std::string text = "<?xml version=\"1.0\"?>\n"
                           "<VTKFile type=\"Collection\" version=\"0.1\">\n"
                           "  <Collection>\n";
        for (const Entry &entry : entries)
          text += "    <DataSet timestep=\"" + exact_text(entry.time) +
                  "\" file=\"" + folder_name + '/' +
                  stem(series, entry.number) + extension + "\"/>\n";
        text += "  </Collection>\n</VTKFile>\n";
        replace_file(directory / (series + std::string(".pvd")), text);
      }
  }
} // namespace OldroydSpheres::internal
