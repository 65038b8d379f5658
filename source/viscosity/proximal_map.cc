#include <oldroyd_spheres/viscosity/proximal_map.h>

namespace OldroydSpheres::internal
{
  ProximalMap::ProximalMap(const ViscosityLaw &law,
                           const double        r,
                           const double        usual_rate)
    : yield_stress(law.yield_stress)
    , over_unit(1 / law.stress(usual_rate))
  {
    for (double x = 0; x <= highest;)
      {
        const std::uint64_t bits = (first_knot + table.size()) << dropped_bits;
        std::memcpy(&x, &bits, sizeof(x));
        table.push_back(std::min(
          x, r * over_unit * law.rate_at(yield_stress + x / over_unit, r)));
      }
  }
} // namespace OldroydSpheres::internal
