#pragma once

#include <oldroyd_spheres/output/flow_row.h>
#include <oldroyd_spheres/problem/external_loads.h>
#include <oldroyd_spheres/problem/signal.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** A sign that the steps no longer follow the equations. */
  struct Trouble
  {
    enum class Kind
    {
      slight_zigzag,
      zigzag,
      leap,
      collapse
    };

    Kind kind;

    /** Such as "At t = 2, the velocities of spheres 3 and 7 zigzag". */
    std::string text;

    /** What to do if shorter steps do not help. */
    std::string advice;
  };

  /**
   * Watches the stresses, the bodies' velocities and the step for a numerical
   * instability. doc/health.md has the criteria. All functions are collective.
   */
  class HealthMonitor
  {
  public:
    HealthMonitor(const State &state, const ExternalLoads &loads)
      : state(state)
      , loads(loads)
    {
    }

    /** Forget the steps so far, and go on from the present state. */
    void
    restart();

    void
    change_owners(const Handover &handover);

    /** Judge the step that has just given this @p row. */
    std::optional<Trouble>
    examine(const FlowRow &row);

    /** Whether the last step showed not even the beginning of a trouble. */
    bool
    is_calm() const
    {
      return calm;
    }

  private:
    /** Rates of strain. A speed counts over the body's least radius. */
    struct Rates
    {
      double imposed = 0; ///< By the undisturbed flow.
      double loaded  = 0; ///< By Stokes's laws, for the bodies' loads.
      double own     = 0; ///< The fastest that a body spins or slips.
      double walls   = 0; ///< Their highest speed.
    };

    Rates
    measure_rates() const;

    /** The motion of an owned body, as a rate. */
    Vector6
    motion_of(int body) const;

    Trouble
    describe(Trouble::Kind kind, bool of_stresses) const;

    const State         &state;
    const ExternalLoads &loads;

    Signal          forcing, stresses;
    PerBody<Signal> motions;
    Rates           rates; ///< After the last step.

    /** The highest rates so far: of any kind, and that anything drives. */
    double peak_rate = 0, peak_drive = 0;

    /** The factor by which the steps have shrunk in a row of quickening ones.
     */
    double shrinkage = 1, last_step = 0;

    unsigned int n_vanishing_steps = 0;
    bool         calm              = true;
  };
} // namespace OldroydSpheres::internal
