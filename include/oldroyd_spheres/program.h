#pragma once

#include <oldroyd_spheres/extensions.h>

namespace OldroydSpheres
{
  /**
   * The whole program: starts MPI, follows the command line, reports errors and
   * returns the exit status. Call it once, from main().
   */
  int
  run_program(int argc, char **argv, const Extensions &extensions = {});
} // namespace OldroydSpheres
