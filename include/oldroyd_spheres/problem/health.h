#pragma once

#include <oldroyd_spheres/output/flow_row.h>
#include <oldroyd_spheres/problem/instability.h>
#include <oldroyd_spheres/problem/scales.h>
#include <oldroyd_spheres/problem/signal.h>

namespace OldroydSpheres::internal
{
  /**
   * Watches the stresses, the bodies' velocities and the step for a numerical
   * instability. doc/health.md has the criteria. All functions are collective.
   */
  class HealthMonitor
  {
  public:
    HealthMonitor(State &state, const ExternalLoads &loads)
      : state(state)
      , loads(loads)

    {
    }

    /** Forget the steps so far, and go on from the present state. */
    void
    restart();

    void
    change_owners(const Repartition &repartition);

    /** Judge the step that has just given this @p row. */
    std::optional<Instability>
    examine(const FlowRow &row);

    /**
     * Whether the last step showed not even the beginning of an instability.
     */
    bool
    is_calm() const
    {
      return calm;
    }

  private:
    /** The worst of some signals in the last step. */
    struct Symptoms
    {
      /** A change counts against @p room, and the rest against the scale. */
      void
      note(const Signal &signal, double room);

      double flips = 0, amplitude = 0;
      double change  = 0; ///< As a share of a leap.
      double runaway = 0; ///< As a share of one.
    };

    /** Measure the rates, and return the one that the motions are judged by. */
    double
    update_rates();

    /** Whether the forcing has a jump or a kink in the last steps. */
    bool
    has_forcing_jumped(const FlowRow &row, double rate);

    Symptoms
    examine_stresses(const FlowRow &row, double rate);

    Symptoms
    examine_motions(const FlowRow &row, double rate);

    /** Whether the automatic step has collapsed. */
    bool
    examine_step(const FlowRow &row, bool has_jumped);

    Instability
    describe(Instability::Kind kind, bool of_stresses) const;

    State               &state;
    const ExternalLoads &loads;

    Signal          forcing, stresses;
    PerBody<Signal> motions;
    Rates           rates, earlier_rates;

    /**
     * The factor by which the steps have shrunk in a row of quickening ones.
     */
    double shrinkage = 1, last_step = 0;

    unsigned int n_vanishing_steps = 0;
    bool         calm              = true;
  };
} // namespace OldroydSpheres::internal
