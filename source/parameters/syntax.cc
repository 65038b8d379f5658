#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/syntax.h>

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

    /** Hand on "Key = value". */
    void
    assign(const std::string &prefix,
           const std::string &text,
           const Origin      &origin,
           Settings          &prm)
    {
      const std::size_t equals = text.find('=');
      prm.assign(prefix + std::string(trim(text.substr(0, equals))),
                 std::string(trim(text.substr(equals + 1))),
                 origin);
    }

    struct PrmReader
    {
      void
      read(const TextFile &file)
      {
        if (trim(file.text).substr(0, 1) == "{")
          return read_json(file, prm);

        const bool         began_outside = !section_start;
        std::istringstream lines(file.text);
        std::size_t        number = 0;
        for (std::string line; std::getline(lines, line);)
          {
            const Origin origin    = {file.path, ++number};
            std::string  statement = without_comment(line);
            while (!statement.empty() && statement.back() == '\\' &&
                   std::getline(lines, line))
              {
                // A line that is all comment does not end the statement.
                ++number;
                if (trim(line).substr(0, 1) != "#")
                  statement.replace(
                    statement.size() - 1, 1, without_comment(line));
              }
            if (!trim(statement).empty())
              execute(std::string(trim(statement)), origin);
          }

        if (began_outside)
          report_open_section();
      }

      void
      execute(const std::string &statement, const Origin &origin)
      {
        std::string command = to_lower(statement);
        command             = command.substr(
          0, command.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
        const std::string rest(trim(statement.substr(command.size())));

        if (command == "set" && rest.find('=') != std::string::npos)
          {
            if (!section_start || section)
              assign(section_start ? *section + '/' : "", rest, origin, prm);
          }
        else if (command == "subsection")
          {
            report_open_section();
            section       = prm.find_section(rest, origin);
            section_start = origin;
          }
        else if (command == "end" && (rest.empty() || rest == ";"))
          {
            if (!section_start)
              prm.problems.add(origin.where(),
                               "this \"end\" closes no subsection. Remove it.");
            section_start.reset();
          }
        else if (command == "include")
          include(std::string(unquote(rest)), origin);
        else
          prm.problems.add(
            origin.where(),
            "cannot understand " + cite(statement) +
              ". Write \"set Key = value\", \"subsection Name\", \"end\" or "
              "\"include file\". To continue a line, end it with a backslash.");
      }

      void
      include(const std::string &name, const Origin &origin)
      {
        // Going on would repeat every problem of a file that includes itself.
        if (++depth > limits::nesting || ++n_included > limits::included_files)
          {
            prm.problems.add(origin.where(),
                             "includes go beyond the limit of " +
                               std::to_string(limits::nesting) + " levels or " +
                               std::to_string(limits::included_files) +
                               " files. Does " + cite(name) +
                               " include itself?");
            prm.problems.throw_if_any();
          }
        try
          {
            // ParameterHandler looks in the working directory.
            read(open({beside(origin.file, name), name}));
          }
        catch (const BadText &problem)
          {
            prm.problems.add(origin.where(), problem.what());
          }
        --depth;
      }

      void
      report_open_section()
      {
        if (section_start)
          prm.problems.add(
            section_start->where(),
            "this subsection is not closed. Add \"end\" after its last key.");
        section_start.reset();
      }

      Settings                  &prm;
      const FileOpener          &open;
      std::optional<Origin>      section_start = {}; ///< Empty outside of one.
      std::optional<std::string> section       = {}; ///< Empty if unknown.
      std::size_t                depth         = 0;
      std::size_t                n_included    = 0;
    };
  } // namespace

  void
  read_parameter_file(Settings &prm, const FileOpener &open)
  {
    try
      {
        PrmReader{prm, open}.read(open({prm.file}));
      }
    catch (const BadText &problem)
      {
        throw InputError(problem.what());
      }
  }

  void
  read_override(const std::string &text, Settings &prm)
  {
    const Origin command_line;
    if (text.find('=') != std::string::npos)
      assign("", text, command_line, prm);
    else
      prm.problems.add(
        command_line.where(),
        cite(text) +
          " has no value. Write --set \"Section/Key=value\", in quotes.");
  }
} // namespace OldroydSpheres::internal
