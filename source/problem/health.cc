#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/problem/health.h>
#include <oldroyd_spheres/problem/sentence.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    // Amplitudes of a zigzag, as shares of the signal's scale. A coarse grid
    // gives a body that crosses a cell in each step up to the first.
    constexpr double slight_amplitude = 0.03, severe_amplitude = 0.3;

    /** Pairs that meet and part seldom reverse a bend so often in a row. */
    constexpr unsigned int flips_of_a_zigzag = 8;

    /** In scales. An impact or a new contact stays below it. */
    constexpr double leap = 5;

    /** In the highest rate that anything drives. A tenth of it is not calm. */
    constexpr double runaway = 30;

    /** What falls this far below its peak, or the walls' speed, is noise. */
    constexpr double negligible = 1e-3;

    /** An automatic step that halves as the motion doubles may not go below. */
    constexpr double least_shrinkage = 1e-3;

    /** So many steps of ten instants in a row will never reach the end. */
    constexpr unsigned int most_vanishing_steps = 200;

    /** Such as "spheres 3 and 7": the few that have the highest @p weights. */
    std::string
    name_bodies(const PerBody<double> &weights)
    {
      constexpr unsigned int    most_names = 4;
      const std::vector<double> all        = weights.on_all_ranks();
      const double highest = *std::max_element(all.begin(), all.end());

      std::vector<unsigned int> named;
      for (unsigned int s = 0; s < all.size(); ++s)
        if (all[s] >= highest / 2)
          named.push_back(s);
      std::stable_sort(
        named.begin(), named.end(), [&](const int a, const int b) {
          return all[a] > all[b];
        });
      named.resize(std::min<std::size_t>(named.size(), most_names));
      std::sort(named.begin(), named.end());

      std::string text = named.size() > 1 ? "spheres" : "sphere";
      for (unsigned int n = 0; n < named.size(); ++n)
        text += (n == 0               ? " " :
                 n + 1 < named.size() ? ", " :
                                        " and ") +
                std::to_string(named[n]);
      return text;
    }

    /** What it takes to change the bodies' momentum, as in a collision. */
    double
    impulsive_stress(const State &state, const double step_size)
    {
      const Suspension::State &bodies = state.suspension.state;

      double moment = 0;
      for (const int s : bodies.spheres.owned())
        {
          const Sphere &sphere = bodies.spheres[s];
          const Vector6 change =
            join(sphere.velocity, sphere.angular_velocity) -
            bodies.earlier_velocities[s];
          const double mass =
            sphere.mass() +
            state.parameters.fluid.inertial_density() * sphere.volume();
          moment += 2 * sphere.radius * mass *
                    (linear_part(change).norm() +
                     sphere.radius * angular_part(change).norm());
        }
      return over_ranks(MPI_SUM, moment, bodies.spheres.communicator()) /
             (step_size * state.discretization.lattice.volume());
    }

    double
    contact_stress(const State &state)
    {
      return state.contacts.state.contact_moment.norm() /
             state.discretization.lattice.volume();
    }

    std::string
    advice_for(const State &state,
               const bool   has_added_loads,
               const double stress)
    {
      if (contact_stress(state) > stress / 2 && !has_added_loads)
        return "Rough contacts bear most of the stress. Use fewer bodies, a "
               "lower "
               "Spheres/Roughness or a larger Domain/Size.";
      return sentence(
        has_added_loads ? "Check the added loads. Otherwise, raise" : "Raise",
        " Domain/Cells across the gap",
        state.polymer ? ", or lower Fluid/Relaxation time." : ".");
    }
  } // namespace


  void
  HealthMonitor::restart()
  {
    forcing = stresses = {};
    motions            = PerBody<Signal>(state.suspension.state.spheres.roster);
    rates              = measure_rates();
    n_vanishing_steps  = 0;
    shrinkage          = 1;
    calm               = true;

    // What moves at the start was driven before it.
    if (peak_drive == 0)
      peak_drive = std::max(
        rates.own, state.polymer ? state.polymer->remembered_rate() : 0);
  }


  void
  HealthMonitor::change_owners(const Handover &handover)
  {
    if (handover.is_needed())
      handover.pass(motions);
  }


  Vector6
  HealthMonitor::motion_of(const int body) const
  {
    const Sphere &sphere = state.suspension.state.spheres[body];
    return join(sphere.velocity / shape_of(sphere).least_radius(),
                sphere.angular_velocity);
  }


  HealthMonitor::Rates
  HealthMonitor::measure_rates() const
  {
    const Bodies          &spheres = state.suspension.state.spheres;
    const double           time    = state.clock.state.time;
    const UndisturbedFlow  flow    = state.clock.flow_at(time);
    const PerBody<Vector6> driven  = loads.stokes_velocities(time, spheres);
    const double           imposed = state.clock.imposed_rate(time);

    std::array<double, 3> highest = {};
    for (const int s : spheres.owned())
      {
        const double a    = shape_of(spheres[s]).least_radius();
        Vector6      slip = motion_of(s);
        slip[0] -= flow.velocity(spheres[s].center[2]) / a;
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


  std::optional<Trouble>
  HealthMonitor::examine(const FlowRow &row)
  {
    const Parameters::Fluid &fluid   = state.parameters.fluid;
    const Bodies            &spheres = state.suspension.state.spheres;
    const UndisturbedFlow    flow    = state.clock.flow_at(row.time);

    // Until the polymer responds, the solvent alone resists a load. And a cloud
    // of n bodies settles n^(2/3) times as fast as one.
    const double thinness = fluid.viscosity / fluid.solvent_viscosity;
    const Rates  before   = std::exchange(rates, measure_rates());
    const double drive =
      std::max({before.imposed, rates.imposed, before.loaded});
    peak_rate = std::max({peak_rate, drive, before.own});
    peak_drive =
      std::max({peak_drive,
                drive,
                rates.walls,
                rates.loaded * std::pow(spheres.roster->n_bodies, 2. / 3)});
    const double rate = std::max(
      {drive, before.own, negligible * peak_rate, negligible * rates.walls});
    const double stress =
      std::max(fluid.viscosity * rate, stresses.value.norm()) +
      impulsive_stress(state, row.step_size);

    // What follows a jump or a kink of the forcing is no fault of the steps.
    forcing.add(join(Vector3({flow.slope(-flow.height / 2),
                              flow.slope(flow.height / 2),
                              flow.mean_velocity / flow.height}),
                     {}),
                row.step_size,
                0);
    const bool has_jumped = state.clock.state.epoch == row.time ||
                            forcing.bend.norm() > slight_amplitude / 10 * rate;
    if (has_jumped)
      {
        stresses = {};
        motions  = PerBody<Signal>(spheres.roster);
      }

    stresses.add(join(Vector3({row.shear_stress, row.n1, row.n2}), {}),
                 row.step_size,
                 slight_amplitude * stress);

    // For the stresses and then the motions: the flips, amplitude and change.
    std::array<double, 6> worst = {};
    const auto            note  = [&](const Signal &signal,
                          double       *of_kind,
                          const double  scale,
                          const double  sudden) {
      if (!(scale > 0))
        return;
      of_kind[0] = std::max<double>(of_kind[0], signal.n_flips);
      if (signal.n_flips >= flips_of_a_zigzag)
        of_kind[1] = std::max(of_kind[1], signal.bend.norm() / scale);
      of_kind[2] = std::max(of_kind[2], signal.change / (scale + sudden));
    };

    // A new contact can lock a chain of rigid bodies, whose stress then jumps
    // by any factor.
    note(stresses,
         &worst[0],
         stress,
         contact_stress(state) + fluid.viscosity * rates.loaded);
    for (const int s : spheres.owned())
      {
        motions[s].add(motion_of(s), row.step_size, slight_amplitude * rate);
        note(motions[s],
             &worst[3],
             rate,
             thinness * std::max(before.loaded, rates.loaded) +
               forcing.change * flow.height /
                 shape_of(spheres[s]).least_radius());
      }
    combine_over_ranks(worst, MPI_MAX, spheres.communicator());

    const bool is_vanishing = !state.parameters.time.step &&
                              row.step_size < 10 * TimeStep::instant * row.time;
    n_vanishing_steps = is_vanishing ? n_vanishing_steps + 1 : 0;

    // A load that grows with the motion explains that motion, but not the step.
    const double ratio =
      row.step_size / std::exchange(last_step, row.step_size);
    shrinkage = !has_jumped && ratio < 0.5 && rates.own > 2 * before.own ?
                  shrinkage * ratio :
                  1;

    const double fastest = runaway * thinness * peak_drive;
    calm = std::max(worst[0], worst[3]) < 3 && rates.own <= fastest / 10 &&
           !is_vanishing && shrinkage == 1;

    using Kind = Trouble::Kind;
    if (std::max(worst[2], worst[5]) > leap)
      return describe(Kind::leap, worst[5] <= leap);
    if (const double amplitude = std::max(worst[1], worst[4]); amplitude > 0)
      return describe(amplitude > severe_amplitude ? Kind::zigzag :
                                                     Kind::slight_zigzag,
                      worst[4] == 0);
    if ((rates.own > fastest && fastest > 0) || shrinkage < least_shrinkage ||
        n_vanishing_steps > most_vanishing_steps)
      return describe(Kind::collapse, false);
    return std::nullopt;
  }


  Trouble
  HealthMonitor::describe(const Trouble::Kind kind,
                          const bool          of_stresses) const
  {
    const Bodies &spheres = state.suspension.state.spheres;
    std::string   bodies;
    if (spheres.roster->n_bodies > 0)
      {
        PerBody<double> weights(spheres.roster);
        for (const int s : spheres.owned())
          weights[s] =
            kind == Trouble::Kind::leap || kind == Trouble::Kind::collapse ?
              motions[s].change :
              motions[s].bend.norm();
        bodies = name_bodies(weights);
      }

    const std::string most =
      bodies.empty() ? "" : ", most of all around " + bodies;
    const char *const verb =
      kind == Trouble::Kind::leap ? " leap" : " zigzag from step to step";
    const std::string what =
      kind == Trouble::Kind::collapse ?
        (state.parameters.time.step ? "the motion runs away" :
                                      "the step collapses") +
          most :
      of_stresses ? std::string("the stresses") + verb + most :
                    "the velocities of " + bodies + verb;
    return {
      kind,
      sentence(
        "At t = ", std::setprecision(6), state.clock.state.time, ", ", what),
      advice_for(state, loads.has_added_ones(), stresses.value.norm())};
  }
} // namespace OldroydSpheres::internal
