#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/parameters/command_line.h>
#include <oldroyd_spheres/parameters/suggestions.h>
#include <oldroyd_spheres/parameters/text.h>

#include <boost/program_options.hpp>

#include <sstream>

namespace OldroydSpheres
{
  namespace
  {
    namespace options = boost::program_options;
    using internal::cite;

    options::options_description
    describe_options(CommandLine &line)
    {
      using options::bool_switch;

      options::options_description description("Options", 80);
      // clang-format off
      description.add_options()
        ("set", options::value(&line.overrides)->value_name("\"Section/Key=value\""),
         "Override a key of the file. May be given many times.")
        ("resume", bool_switch(&line.resume),
         "Continue from the last checkpoint, or start if there is none.")
        ("check", bool_switch(&line.check),
         "Check the input, print the derived numbers, the cost and the first warnings, and write nothing.")
        ("print-parameters", bool_switch(&line.print_parameters),
         "Print a parameter file with every key and its default.")
        ("parameter-reference", bool_switch(&line.parameter_reference),
         "Print the same as Markdown.")
        ("help,h", bool_switch(&line.help), "Print this text.")
        ("version", bool_switch(&line.version), "Print the version.");
      // clang-format on
      return description;
    }

    [[noreturn]] void
    refuse(const std::string &message)
    {
      throw InputError(message + " See oldroyd_spheres --help.");
    }
  } // namespace

  CommandLine
  parse_command_line(const int argc, const char *const *argv)
  {
    CommandLine              line;
    const auto               description = describe_options(line);
    std::vector<std::string> files;
    try
      {
        // An abbreviation in a script would break when an option is added.
        namespace style = options::command_line_style;
        const auto parsed =
          options::command_line_parser(argc, argv)
            .options(description)
            .style(style::default_style & ~style::allow_guessing)
            .run();
        files = options::collect_unrecognized(parsed.options,
                                              options::include_positional);

        options::variables_map values;
        options::store(parsed, values);
        options::notify(values);
      }
    catch (const options::unknown_option &error)
      {
        std::vector<std::string> names;
        for (const auto &option : description.options())
          names.push_back("--" + option->long_name());
        const std::string name  = error.get_option_name();
        const auto        meant = internal::suggestion_for(name, names);
        refuse("There is no option " + cite(name) + "." +
               (meant ? " Did you mean " + *meant + "?" : ""));
      }
    catch (const options::error &error)
      {
        refuse(std::string("On the command line, ") + error.what() + ".");
      }

    if (files.size() > 1)
      refuse("Give one parameter file, not both " + cite(files[0]) + " and " +
             cite(files[1]) + ". A --set with spaces needs quotes.");
    if (!files.empty())
      line.file = files[0];
    if (line.file.empty() && !line.help && !line.version &&
        !line.print_parameters && !line.parameter_reference)
      refuse("Give a parameter file, such as prm/quick.prm.");
    return line;
  }

  std::string
  usage()
  {
    CommandLine        unused;
    std::ostringstream text;
    text << "Simulates rigid spheres in a sheared viscoelastic fluid.\n\n"
            "Usage: [mpirun -np N] oldroyd_spheres FILE.prm [OPTION]...\n\n"
         << describe_options(unused)
         << "\nExit status: 0 finished, 1 failed while running, 2 bad input,\n"
            "3 stopped early with a checkpoint.\n";
    return text.str();
  }
} // namespace OldroydSpheres
