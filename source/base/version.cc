#include <oldroyd_spheres/base/version.h>

namespace OldroydSpheres
{
  std::string
  version()
  {
    return OLDROYD_SPHERES_VERSION;
  }
} // namespace OldroydSpheres
