#include <oldroyd_spheres/program.h>

int
main(int argc, char **argv)
{
  return OldroydSpheres::run_program(argc, argv);
}
