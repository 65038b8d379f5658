// The whole program, with a spring that pulls sphere 0 toward the origin, as
// optical tweezers do, and with the spring's energy as a column of flow.csv.

#include <oldroyd_spheres/program.h>

using namespace OldroydSpheres;

namespace
{
  constexpr double stiffness = 10;

  Extensions::Load
  pull(double /* time */,
       const std::vector<Sphere> &spheres,
       const unsigned int         number)
  {
    Extensions::Load load;
    if (number == 0)
      load.force = -stiffness * spheres[0].center;
    return load;
  }

  double
  energy(const FlowRow &, const std::vector<Sphere> &spheres)
  {
    return spheres.empty() ? 0 :
                             stiffness / 2 * spheres[0].center.norm_square();
  }
} // namespace


int
main(int argc, char **argv)
{
  Extensions extensions;
  extensions.add_load(pull);
  extensions.add_quantity("trap_energy", energy);
  return run_program(argc, argv, extensions);
}
