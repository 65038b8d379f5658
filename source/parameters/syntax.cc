#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/syntax.h>
#include <oldroyd_spheres/parameters/text.h>

#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A comment starts at #, unless that is written \#. */
    std::string
    without_comment(const std::string &line)
    {
      std::string result;
      for (const char c : line)
        if (c != '#')
          result += c;
        else if (!result.empty() && result.back() == '\\')
          result.back() = c;
        else
          break;
      return std::string(trim(result));
    }

    /** Split off the first word, in lower case. The rest stays as written. */
    std::pair<std::string, std::string>
    split_command(const std::string_view statement)
    {
      const std::string lower = to_lower(statement);
      const std::size_t end   = std::min(
        lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz"), lower.size());
      return {lower.substr(0, end), std::string(trim(statement.substr(end)))};
    }

    class PrmReader
    {
    public:
      PrmReader(Settings &settings, MPI_Comm communicator)
        : settings(settings)
        , communicator(communicator)
      {
      }

      void
      read(const TextFile &file)
      {
        if (trim(file.text).substr(0, 1) == "{")
          return parse_json(file, settings);

        const bool         began_outside = !section;
        std::istringstream lines(file.text);
        std::string        line;
        std::size_t        number = 0;
        while (std::getline(lines, line))
          {
            const Origin origin    = {file.path, ++number};
            std::string  statement = without_comment(line);
            while (!statement.empty() && statement.back() == '\\' &&
                   std::getline(lines, line))
              {
                // A line that is all comment does not end the statement.
                ++number;
                if (trim(line).substr(0, 1) == "#")
                  continue;
                statement.pop_back();
                statement += without_comment(line);
              }
            if (!trim(statement).empty())
              execute(std::string(trim(statement)), origin);
          }

        if (began_outside && section)
          report_open_section();
      }

    private:
      struct Section
      {
        /** Empty if the name is unknown. */
        std::optional<std::string> name;
        Origin                     origin;
      };

      void
      execute(const std::string &statement, const Origin &origin)
      {
        const auto [command, rest] = split_command(statement);
        const std::size_t equals   = rest.find('=');

        if (command == "set" && equals != std::string::npos)
          set(std::string(trim(rest.substr(0, equals))),
              std::string(trim(rest.substr(equals + 1))),
              origin);
        else if (command == "subsection")
          {
            if (section)
              report_open_section();
            section = {settings.find_section(rest, origin), origin};
          }
        else if (command == "end" && (rest.empty() || rest == ";"))
          {
            if (!section)
              settings.problems.add(
                origin.where(),
                "this \"end\" closes no subsection. Remove it.");
            section.reset();
          }
        else if (command == "include")
          include(std::string(unquote(rest)), origin);
        else
          settings.problems.add(
            origin.where(),
            "cannot understand " + cite(statement) +
              ". Write \"set Key = value\", \"subsection Name\", \"end\" or "
              "\"include file\". To continue a line, end it with a backslash.");
      }

      void
      set(const std::string &key,
          const std::string &value,
          const Origin      &origin)
      {
        if (!section)
          settings.assign(key, value, origin);
        else if (section->name)
          settings.assign(*section->name + '/' + key, value, origin);
      }

      void
      include(const std::string &name, const Origin &origin)
      {
        // Going on would repeat every problem of a file that includes itself.
        if (depth >= limits::nesting || ++n_included > limits::included_files)
          {
            settings.problems.add(
              origin.where(),
              "includes go beyond the limit of " +
                std::to_string(limits::nesting) + " levels or " +
                std::to_string(limits::included_files) + " files. Does " +
                cite(name) + " include itself?");
            settings.problems.throw_if_any();
          }

        ++depth;
        try
          {
            // ParameterHandler looks in the working directory.
            read(
              read_text_file({beside(origin.file, name), name}, communicator));
          }
        catch (const BadText &problem)
          {
            settings.problems.add(origin.where(), problem.what());
          }
        --depth;
      }

      void
      report_open_section()
      {
        if (section)
          settings.problems.add(
            section->origin.where(),
            "this subsection is not closed. Add \"end\" after its last key.");
        section.reset();
      }

      Settings              &settings;
      MPI_Comm               communicator;
      std::optional<Section> section;
      std::size_t            depth      = 0;
      std::size_t            n_included = 0;
    };
  } // namespace

  void
  parse_file(const TextFile &file, Settings &settings, MPI_Comm communicator)
  {
    PrmReader(settings, communicator).read(file);
  }

  void
  parse_override(const std::string &text, Settings &settings)
  {
    const Origin      command_line;
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      settings.problems.add(
        command_line.where(),
        cite(text) +
          " has no value. Write --set \"Section/Key=value\", in quotes.");
    else
      settings.assign(std::string(trim(text.substr(0, equals))),
                      std::string(trim(text.substr(equals + 1))),
                      command_line);
  }
} // namespace OldroydSpheres::internal
