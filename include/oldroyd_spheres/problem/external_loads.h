#pragma once

#include <oldroyd_spheres/extensions.h>
#include <oldroyd_spheres/problem/waveform.h>
#include <oldroyd_spheres/spheres/bodies.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /**
   * Gravity less buoyancy, and the user's own loads. Those may depend on any
   * sphere, so with them each function gathers all spheres on every rank.
   */
  class ExternalLoads
  {
  public:
    ExternalLoads(const Parameters &parameters, const Extensions &extensions)
      : parameters(parameters)
      , added(extensions.loads)
    {
    }

    bool
    has_added_ones() const
    {
      return !added.empty();
    }

    /** The force and the torque on each owned sphere. */
    PerBody<Vector6>
    operator()(double time, const Bodies &spheres) const;

    /** The (V, omega) that they would give lone spheres, by Stokes's laws. */
    PerBody<Vector6>
    stokes_velocities(double time, const Bodies &spheres) const;

    /** The power of that motion, for this rank's free spheres. */
    double
    stokes_power(double time, const Bodies &spheres) const;

    /** How they would change with time, if the spheres stayed as they are. */
    Waveform
    waveform(const Bodies &bodies) const;

    /**
     * The highest rate at which they undo a shift or a turn of the spheres, as
     * a spring does, or enlarge it.
     */
    double
    spring_rate(double time, const Bodies &bodies) const;

  private:
    Vector6
    weight_of(const Body &sphere) const;

    /** Of each sphere in a list of @p all. */
    std::vector<Vector6>
    loads_on(double time, const std::vector<Body> &all) const;

    std::vector<Vector6>
    stokes_velocities(double time, const std::vector<Body> &all) const;

    const Parameters                            &parameters;
    const std::vector<Extensions::LoadFunction> &added;
  };
} // namespace OldroydSpheres::internal
