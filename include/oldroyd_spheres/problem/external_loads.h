#pragma once

#include <oldroyd_spheres/extensions.h>
#include <oldroyd_spheres/problem/waveform.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /** Gravity less buoyancy, and the user's own loads. */
  class ExternalLoads
  {
  public:
    ExternalLoads(const Parameters &parameters, const Extensions &extensions)
      : parameters(parameters)
      , added(extensions.loads)
    {
    }

    /** The force and the torque on each sphere. */
    std::vector<Vector6>
    operator()(double time, const std::vector<Sphere> &spheres) const;

    /** The (V, omega) that they would give lone spheres, by Stokes's laws. */
    std::vector<Vector6>
    stokes_velocities(double time, const std::vector<Sphere> &spheres) const;

    /** How they would change with time, if the spheres stayed as they are. */
    Waveform
    waveform(const std::vector<Sphere> &spheres) const;

    /**
     * The highest rate at which they undo a shift or a turn of the spheres, as
     * a spring does, or enlarge it.
     */
    double
    spring_rate(double time, const std::vector<Sphere> &spheres) const;

  private:
    const Parameters                            &parameters;
    const std::vector<Extensions::LoadFunction> &added;
  };
} // namespace OldroydSpheres::internal
