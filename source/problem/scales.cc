#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/problem/scales.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  Rates
  measure_rates(const State &state, const ExternalLoads &loads)
  {
    const Bodies          &spheres = state.suspension.bodies;
    const double           time    = state.clock.state.time;
    const UndisturbedFlow  flow    = state.clock.flow_at(time);
    const PerBody<Vector6> driven  = loads.stokes_velocities(time, spheres);
    const double           imposed = state.clock.imposed_rate(time);

    std::array<double, 3> highest = {};
    for (const int s : spheres.owned())
      {
        const double  a    = spheres[s].shape.least_radius();
        const Vector6 slip = motion_of(spheres[s]) -
                             join(flow.velocity_at(spheres[s].center) / a, {});
        const std::array<double, 3> own = {
          linear_part(driven[s]).norm() / a + angular_part(driven[s]).norm(),
          slip.norm(),
          (imposed * flow.height / 2 + std::abs(flow.mean_velocity)) / a};
        for (unsigned int i = 0; i < 3; ++i)
          highest[i] = std::max(highest[i], own[i]);
      }
    combine_over_ranks(highest, MPI_MAX, spheres.communicator());
    return {imposed, highest[0], highest[1], highest[2]};
  }


  double
  impulsive_stress(const State &state)
  {
    const Bodies &bodies = state.suspension.bodies;

    double moment = 0;
    for (const int s : bodies.owned())
      {
        const Body   &sphere = bodies[s];
        const Vector6 change = sphere.velocity - sphere.earlier_velocity;
        const double  mass =
          sphere.mass() +
          state.parameters.fluid.inertial_density() * sphere.shape.volume();
        moment += 2 * sphere.radius * mass *
                  (linear_part(change).norm() +
                   sphere.radius * angular_part(change).norm());
      }
    return over_ranks(MPI_SUM, moment, bodies.communicator()) /
           (state.clock.state.last_step * state.layout.lattice.volume());
  }


  double
  contact_stress(const State &state)
  {
    return state.contacts.state.contact_moment.norm() /
           state.layout.lattice.volume();
  }


  double
  viscous_stress(const double rate, const Parameters::Fluid &fluid)
  {
    double stress = fluid.viscosity_law ?
                      ViscosityLaw(fluid.viscosity_law).stress(rate) :
                      fluid.viscosity * rate;
    for (const Parameters::Fluid::Mode &mode : fluid.modes)
      stress += mode.yield_stress;
    return stress;
  }

  double
  stress_at(const double rate, const Parameters &parameters)
  {
    const Parameters::Fluid &fluid  = parameters.fluid;
    double                   stress = viscous_stress(rate, fluid);
    for (const Parameters::Fluid::Mode &mode : fluid.modes)
      stress += mode.viscosity * mode.relaxation_time * rate * rate;

    // A model with a yield stress bears about its modulus at any rate.
    if (!fluid.modes.empty())
      stress += fluid.polymer_viscosity / fluid.relaxation_time;

    double inertial = 0;
    for (const Parameters::Sphere &sphere : parameters.spheres)
      inertial = std::max(inertial,
                          (sphere.density + fluid.inertial_density()) *
                            std::pow(sphere.radius * rate, 2));
    return stress + inertial;
  }
} // namespace OldroydSpheres::internal
