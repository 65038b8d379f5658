#include <oldroyd_spheres/polymer/modes.h>

namespace OldroydSpheres::internal
{
  Symmetric
  Mode::stress_of(Symmetric C) const
  {
    const Tensors one{{&C.xx, &C.yy, &C.zz, &C.xy, &C.xz, &C.yz}};
    model->stress(one, 1, one);
    return modulus() * C;
  }


  double
  yield_stress_of(const Modes &modes)
  {
    double sum = 0;
    for (const Mode &mode : modes)
      sum += mode.yield_stress;
    return sum;
  }

  Modes
  create_modes(const Parameters::Fluid       &fluid,
               const std::vector<ModelEntry> &added)
  {
    Modes modes;
    for (const Parameters::Fluid::Mode &mode : fluid.modes)
      {
        // A model sees a fluid that has only this mode.
        Parameters::Fluid seen = fluid;
        seen.relaxation_time   = mode.relaxation_time;
        seen.polymer_viscosity = mode.viscosity;
        seen.constants         = mode.constants;
        modes.push_back({mode.relaxation_time,
                         mode.viscosity,
                         fluid.model == "Oldroyd-B",
                         create_model(seen, added),
                         mode.yield_stress});
      }
    return modes;
  }
} // namespace OldroydSpheres::internal
