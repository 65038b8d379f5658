#pragma once

#include <string>
#include <vector>

namespace OldroydSpheres
{
  /** What the program was asked to do. */
  struct CommandLine
  {
    /** Empty only if one of the last four flags is set. */
    std::string file;

    /** Each is "Section/Key=value". */
    std::vector<std::string> overrides;

    bool resume              = false;
    bool check               = false;
    bool print_parameters    = false;
    bool parameter_reference = false;
    bool help                = false;
    bool version             = false;
  };

  /** Throws an InputError on misuse. */
  CommandLine
  parse_command_line(int argc, const char *const *argv);

  /** The text of --help. */
  std::string
  usage();
} // namespace OldroydSpheres
