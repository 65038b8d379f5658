#pragma once

#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/problem/waveform.h>
#include <oldroyd_spheres/spheres/body.h>

#include <limits>

namespace OldroydSpheres::internal
{
  /** The times in which a viscosity stops a lone sphere. */
  struct StoppingTimes
  {
    StoppingTimes(const Body &sphere, const double viscosity)
      : spin(sphere.density * std::pow(sphere.shape.least_radius(), 2) /
             (15 * viscosity))
      , slip(10. / 3 * spin)
    {
    }

    double spin, slip;
  };

  /** How fast the present state changes. */
  struct Pace
  {
    /** No mean over a crowd falls further below a single gap's value. */
    static constexpr double outlier_factor = 4;

    /** The highest rate at which a sphere turns, or slips by its radius. */
    double sphere_rate = 0;

    /** The highest rate at which a lubricated gap closes. */
    double closing_rate = 0;

    /** The cubic mean of those rates, over as many gaps as half the spheres. */
    double mean_closing_rate = 0;

    /**
     * The range of stopping times, of the spheres whose inertia counts and of a
     * fluid that has any.
     */
    double quickest_stop = std::numeric_limits<double>::infinity();
    double slowest_stop  = 0;

    /** See longest_step_for_convection(). */
    double convective_step = std::numeric_limits<double>::infinity();

    /** See ExternalLoads. */
    Waveform loads       = Waveform::constant("", 0);
    double   spring_rate = 0;

    /** See Disturbance::transport_speed(). Empty if it sets no limit. */
    std::function<double(const UndisturbedFlow &)> transport_speed;

    /** See Polymer::stiffnesses(). */
    std::vector<double> stiffnesses;

    /** The same mean of the peaks around the spheres, over the highest one. */
    double mean_stiffness_share = 1;

    /** See Recovery. */
    double step_reduction = 1;

    /** For a message: where the polymer is stretched most. */
    std::string hot_spot;
  };

  struct State;
  class ExternalLoads;

  Pace
  measure_pace(const State &state, const ExternalLoads &loads);
} // namespace OldroydSpheres::internal
