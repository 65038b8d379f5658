#pragma once

#include <oldroyd_spheres/polymer/modes.h>
#include <oldroyd_spheres/problem/forcing.h>

namespace OldroydSpheres::internal
{
  /**
   * What a run will take, from its input alone. It follows the polymer through
   * the undisturbed flow, so it knows nothing of the bodies' encounters.
   */
  class Forecast
  {
  public:
    Forecast(const Input &input, const Modes &modes);

    /** The steps, the time on so many ranks and the files, for the header. */
    std::string
    describe(unsigned int n_ranks) const;

    /** Of fields that are due more often than steps. Or "". */
    std::string
    output_warning() const;

    /** Of a stress whose layers will become too thin for the grid. Or "". */
    std::string
    stress_warning() const;

  private:
    /** Sets the last three members. */
    void
    follow_polymer(const Modes &modes, double step_size);

    double
    n_snapshots() const;

    double
    n_steps() const;

    double
    seconds_per_step() const;

    double
    bytes_written() const;

    const Parameters &parameters;
    const Forcing     forcing;

    double volume_fraction = 0;

    /** Without those that only the output asks for. */
    double n_flow_steps = 0;

    /** As Polymer::mean_weissenberg_number() will find it. */
    double highest_wi = 0;

    /** When the grid stops resolving the stress, if it does. */
    std::optional<double> unresolved_from;
  };
} // namespace OldroydSpheres::internal
