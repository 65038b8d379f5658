#pragma once

#include <oldroyd_spheres/contacts/contacts.h>
#include <oldroyd_spheres/coupling/coupling.h>
#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/problem/clock.h>
#include <oldroyd_spheres/problem/health_state.h>

namespace OldroydSpheres::internal
{
  /**
   * All ranks' State but for the fields. doc/formats/checkpoint.md has the
   * layout of its text, which does not depend on the number of ranks.
   */
  struct SavedState
  {
    std::string
    text();

    /**
     * The spheres keep what the input says of them: radius, density, motion.
     */
    void
    read(const Checkpoint &checkpoint);

    Clock::State         clock;
    std::vector<Sphere>  spheres;
    Contacts::State      contacts;
    std::vector<Vector6> earlier_velocities, drift, earlier_drift;
    Coupling::History    multipliers;
    std::uint64_t        n_modes = 1;

    /** See State. */
    std::map<std::string, std::string> warnings;

    PeakRates     peaks;
    StepReduction step_reduction;

    /**
     * The input tells this. Without it, the rest is neither written nor read.
     */
    bool                    has_inertia = false;
    std::vector<InnerFluid> inner_fluid;
    UndisturbedFlow         walls, earlier_walls;
  };
} // namespace OldroydSpheres::internal
