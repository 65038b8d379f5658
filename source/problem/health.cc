#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/problem/health.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Of a zigzag that is no slight one, in scales. */
    constexpr double severe_amplitude = 0.3;

    /** Pairs that meet and part seldom reverse a bend so often in a row. */
    constexpr unsigned int flips_of_a_zigzag = 8;

    /** In scales. An impact or a new contact stays below it. */
    constexpr double leap = 5;

    /** In the highest rate that anything drives. */
    constexpr double runaway = 30;

    /** Likewise in the stress of that rate. A crowd near jamming has 30. */
    constexpr double runaway_stress = 1000;

    // A calm step has fewer flips. Its stresses change by this share of their
    // scale at most, and it stays below this share of a runaway.
    constexpr unsigned int calm_flips = 3;
    constexpr double       calm_share = 0.1;

    /** What falls this far below its peak, or the walls' speed, is noise. */
    constexpr double negligible = 1e-3;

    /** An automatic step that halves as the motion doubles may not go below. */
    constexpr double least_shrinkage = 1e-3;

    /** So many steps in a row that hardly advance the time or the strain. */
    constexpr double       vanishing_strain     = 1e-5;
    constexpr unsigned int most_vanishing_steps = 200;

    /** In the time so far. Such a step is next to the shortest there can be. */
    constexpr double vanishing_time = 10 * TimeStep::instant;

    /**
     * A crowd magnifies a jump of the forcing, so one below the noise counts.
     */
    constexpr double least_jump = Signal::noise / 10;

    double
    share_of(const double bound, const double value)
    {
      return bound > 0 ? value / bound : 0;
    }

    /** A cloud of n bodies settles n^(2/3) times as fast as one. */
    double
    cloud_factor(const Parameters &parameters)
    {
      return std::pow(parameters.spheres.size(), 2. / 3);
    }

    /** Until the polymer responds, the solvent alone resists a load. */
    double
    solvent_factor(const Parameters &parameters)
    {
      return parameters.fluid.viscosity / parameters.fluid.solvent_viscosity;
    }

    std::string
    advice_for(const State &state,
               const bool   has_added_loads,
               const double stress)
    {
      if (contact_stress(state) > stress / 2 && !has_added_loads)
        return "Rough contacts bear most of the stress. Use fewer bodies, a "
               "lower Spheres/Roughness or a larger Domain/Size.";
      return std::string(has_added_loads ?
                           "Check the added loads. Otherwise, raise" :
                           "Raise") +
             " Domain/Cells across the gap" +
             (state.polymer ? ", or lower Fluid/Relaxation time." : ".");
    }
  } // namespace


  void
  HealthMonitor::restart()
  {
    forcing = stresses = {};
    motions            = PerBody<Signal>(state.suspension.bodies.partition);
    rates              = measure_rates(state, loads);
    n_vanishing_steps  = 0;
    shrinkage          = 1;
    calm               = true;

    // What moves at the start was driven before it.
    if (state.health.peak_drive == 0)
      state.health.peak_drive = std::max(
        rates.own, state.polymer ? state.polymer->remembered_rate() : 0);
  }


  void
  HealthMonitor::change_owners(const Repartition &repartition)
  {
    if (repartition.is_needed())
      repartition.pass(motions);
  }


  std::optional<Instability>
  HealthMonitor::examine(const FlowRow &row)
  {
    // What follows a jump of the forcing is no fault of the steps.
    const double rate       = update_rates();
    const bool   has_jumped = has_forcing_jumped(row, rate);
    if (has_jumped)
      {
        stresses = {};
        motions  = PerBody<Signal>(state.suspension.bodies.partition);
      }

    calm                         = true;
    const Symptoms stress        = examine_stresses(row, rate);
    const Symptoms motion        = examine_motions(row, rate);
    const bool     has_collapsed = examine_step(row, has_jumped);
    calm = calm && std::max(stress.flips, motion.flips) < calm_flips &&
           std::max(stress.runaway, motion.runaway) < calm_share;

    using Kind = Instability::Kind;
    if (std::max(stress.change, motion.change) > 1)
      return describe(Kind::leap, motion.change <= 1);
    if (const double amplitude = std::max(stress.amplitude, motion.amplitude);
        amplitude > 0)
      return describe(amplitude > severe_amplitude ? Kind::zigzag :
                                                     Kind::slight_zigzag,
                      motion.amplitude == 0);
    if (motion.runaway > 1 || has_collapsed)
      return describe(Kind::collapse, false);
    if (stress.runaway > 1)
      return describe(Kind::collapse, true);
    return std::nullopt;
  }


  double
  HealthMonitor::update_rates()
  {
    earlier_rates = std::exchange(rates, measure_rates(state, loads));

    // The step's own results stay out, as they are the ones to be judged.
    const double drive =
      std::max({earlier_rates.imposed, rates.imposed, earlier_rates.loaded});
    state.health.peak_rate =
      std::max({state.health.peak_rate, drive, earlier_rates.own});
    state.health.peak_drive =
      std::max({state.health.peak_drive,
                drive,
                rates.walls,
                cloud_factor(state.parameters) * rates.loaded});
    return std::max({drive,
                     earlier_rates.own,
                     negligible * state.health.peak_rate,
                     negligible * rates.walls});
  }


  bool
  HealthMonitor::has_forcing_jumped(const FlowRow &row, const double rate)
  {
    const UndisturbedFlow flow         = state.clock.flow_at(row.time);
    const double          earlier_bend = forcing.bend.norm();
    forcing.add(join(Vector3({flow.slope(-flow.height / 2),
                              flow.slope(flow.height / 2),
                              flow.mean_velocity / flow.height}),
                     {}),
                row.step_size,
                0);

    // Unlike an oscillation's, the bend of a jump is sudden, and then reversed.
    const double bend = forcing.bend.norm();
    return state.clock.state.epoch == row.time ||
           (bend > least_jump * rate &&
            (bend > leap * earlier_bend || forcing.n_flips > 0));
  }


  void
  HealthMonitor::Symptoms::note(const Signal &signal, const double room)
  {
    flips  = std::max<double>(flips, signal.n_flips);
    change = std::max(change, share_of(leap * room, signal.change));
    if (signal.n_flips >= flips_of_a_zigzag)
      amplitude = std::max(amplitude, signal.amplitude());
  }


  HealthMonitor::Symptoms
  HealthMonitor::examine_stresses(const FlowRow &row, const double rate)
  {
    const Parameters::Fluid &fluid = state.parameters.fluid;
    const double             usual =
      std::max(viscous_stress(rate, fluid), stresses.value.norm());
    const double impulse = impulsive_stress(state),
                 contact = contact_stress(state);
    stresses.add(join(Vector3({row.shear_stress, row.n1, row.n2}), {}),
                 row.step_size,
                 usual + impulse);
    calm = calm && stresses.change <= calm_share * usual;

    // A new contact can lock a chain of rigid bodies, whose stress then jumps
    // by any factor. A load may set in at once.
    Symptoms symptoms;
    symptoms.note(stresses,
                  usual + impulse + contact +
                    fluid.viscosity * cloud_factor(state.parameters) *
                      rates.loaded);
    symptoms.runaway = share_of(
      runaway_stress * stress_at(state.health.peak_drive, state.parameters) +
        leap * (impulse + contact),
      stresses.value.norm());
    return symptoms;
  }


  HealthMonitor::Symptoms
  HealthMonitor::examine_motions(const FlowRow &row, const double rate)
  {
    const Parameters &parameters = state.parameters;
    const Bodies     &spheres    = state.suspension.bodies;
    const double      of_loads   = solvent_factor(parameters) *
                            cloud_factor(parameters) *
                            std::max(earlier_rates.loaded, rates.loaded);
    const double wall_speed_change = forcing.change * parameters.domain.size[2];

    Symptoms own;
    for (const int s : spheres.owned())
      {
        motions[s].add(motion_of(spheres[s]), row.step_size, rate);
        own.note(motions[s],
                 rate + of_loads +
                   wall_speed_change / spheres[s].shape.least_radius());
      }
    std::array worst = {own.flips, own.amplitude, own.change};
    combine_over_ranks(worst, MPI_MAX, spheres.communicator());

    // An impact can throw a small body at many times the rate.
    return {
      worst[0],
      worst[1],
      state.contacts.state.has_impact ? 0 : worst[2],
      share_of(runaway * solvent_factor(parameters) * state.health.peak_drive,
               rates.own)};
  }


  bool
  HealthMonitor::examine_step(const FlowRow &row, const bool has_jumped)
  {
    const bool is_vanishing =
      !state.parameters.time.step &&
      row.step_size < vanishing_time * row.time &&
      row.step_size * std::max(rates.imposed, earlier_rates.loaded) <
        vanishing_strain;
    n_vanishing_steps = is_vanishing ? n_vanishing_steps + 1 : 0;

    // A load that grows with the motion explains that motion, but not the step.
    const double ratio =
      row.step_size / std::exchange(last_step, row.step_size);
    shrinkage =
      !has_jumped && ratio < 0.5 && rates.own > 2 * earlier_rates.own ?
        shrinkage * ratio :
        1;

    calm = calm && !is_vanishing && shrinkage == 1;
    return shrinkage < least_shrinkage ||
           n_vanishing_steps > most_vanishing_steps;
  }


  Instability
  HealthMonitor::describe(const Instability::Kind kind,
                          const bool              of_stresses) const
  {
    const bool is_zigzag = kind == Instability::Kind::zigzag ||
                           kind == Instability::Kind::slight_zigzag;
    PerBody<double> unrest(state.suspension.bodies.partition);
    for (const int s : unrest.owned())
      unrest[s] = is_zigzag ? motions[s].bend.norm() : motions[s].change;

    Instability instability(kind, of_stresses, unrest, state);
    instability.advice =
      advice_for(state, loads.has_added_ones(), stresses.value.norm());
    return instability;
  }
} // namespace OldroydSpheres::internal
