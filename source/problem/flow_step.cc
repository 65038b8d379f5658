#include <oldroyd_spheres/base/agreement.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/problem/flow_step.h>
#include <oldroyd_spheres/problem/measurements.h>
#include <oldroyd_spheres/problem/reynolds.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The stress is linear in the rate but for the contacts, so a few do. */
    constexpr unsigned int most_secant_steps = 200;

    /** Keeps the secant method safe on a rising function. Friction on a wall
     * makes that nearly a step. */
    class Safeguard
    {
    public:
      /** Note the function's sign at @p x. Returns the @p proposal, or else the
       * middle. */
      double
      next(const double x, const bool is_positive, const double proposal)
      {
        (is_positive ? high : low) = x;

        // The contacts have a tolerance, so the function may have moved away.
        constexpr double closed = 1e-9;
        if (high - low < closed * std::abs(x))
          *this = {};

        const double width = high - low;
        const bool   is_slow =
          width > std::exchange(widths[++n_calls % 2], width) / 2;
        return std::isfinite(width) &&
                   (is_slow || proposal <= low || proposal >= high) ?
                 (low + high) / 2 :
                 proposal;
      }

    private:
      double                low = -unlimited, high = unlimited;
      std::array<double, 2> widths  = {unlimited, unlimited};
      unsigned int          n_calls = 0;
    };

    /** A shear rate that no viscosity could lower. */
    double
    forced_rate(const UndisturbedFlow &flow, const Parameters &parameters)
    {
      return flow.set_flow_rate           ? flow.highest_rate() :
             parameters.flow.shear_stress ? 0 :
                                            std::abs(flow.shear_rate);
    }

    /** The stress on the walls if all forces on the fluid were to add up. The
     * solver's error goes with it. */
    double
    gross_stress(const State &state, const PointVector &multipliers)
    {
      const Vector3 &size = state.parameters.domain.size;
      double         sum  = 0;
      for (const double force : multipliers)
        sum += std::abs(force);
      return over_ranks(MPI_SUM, sum, state.layout.communicator) /
               (2 * size[0] * size[1]) +
             std::abs(state.flow.pressure_gradient) * size[2] / 2;
    }
  } // namespace

  FlowStep::FlowStep(State          &state,
                     const TimeStep &step,
                     const double    time,
                     Flow::Forcing   given,
                     RigidBodySystem equations)
    : state(state)
    , step(step)
    , time(time)
    , forcing(std::move(given))
    , without_gaps(std::move(equations))
    , unknowns{state.coupling.guess_multipliers(step),
               state.suspension.velocities_midway({})}
    , expected(unknowns.velocities)
  {
    lubricate(state.clock.flow_at(time));
    state.contacts.begin_active_set(step, state.suspension.bodies);
    forcing.is_shear_rate_unknown =
      state.parameters.flow.shear_stress.has_value();
    if (state.polymer)
      forcing.stress = &state.polymer->stress();
    if (state.viscous)
      forcing.stress = &*state.viscous;
  }

  void
  FlowStep::lubricate(const UndisturbedFlow &walls)
  {
    forcing.undisturbed = state.flow.with_lag(walls, forcing.step);
    bodies              = without_gaps;
    state.contacts.assemble(step,
                            {state.clock.mean_flow(step), forcing.undisturbed},
                            state.suspension,
                            expected,
                            bodies);
  }

  PerBody<Vector6>
  FlowStep::solve()
  {
    const auto &shear_stress = state.parameters.flow.shear_stress;
    if (state.viscous)
      state.viscous->begin(state.shells(),
                           forced_rate(forcing.undisturbed, state.parameters));
    state.n_iterations = 0;
    do
      {
        if (state.viscous)
          forcing.viscosity = state.viscous->penalty();
        if (shear_stress)
          solve_for_wall_stress((*shear_stress)(time));
        else
          solve_with_contacts();
      }
    while (state.viscous && revise_viscosity());

    // A fluid with inertia cannot change its rate at once.
    if (shear_stress)
      state.clock.steer(
        forcing.undisturbed.shear_rate,
        time == step.start &&
          step.size >= (step.size > 0 ? momentum_time(state.parameters) : 0));
    state.multipliers = std::move(unknowns.multipliers);
    return unknowns.velocities;
  }

  void
  FlowStep::solve_with_contacts()
  {
    ContactActiveSet &rough    = state.contacts.rough;
    const auto        solve_to = [&](const double looseness) {
      forcing.looseness = looseness;
      rough.restart();
      do
        state.n_iterations += state.flow.solve(
          forcing, state.coupling, rough.added_to(bodies), unknowns);
      while (
        rough.revise(unknowns.velocities, state.method.tolerance, looseness));
    };

    // Friction changes in nearly every step, and solves to its own tolerance
    // show how.
    if (state.parameters.friction > 0 && state.n_iterations == 0 &&
        state.contacts.state.contact_moment != Matrix3())
      solve_to(ContactActiveSet::friction_tolerance);
    solve_to(1);
  }

  void
  FlowStep::solve_for_wall_stress(const double wanted)
  {
    double   &stiffness = state.clock.state.steering.stiffness;
    double    last_rate = 0, last_excess = 0;
    Safeguard safeguard;
    for (unsigned int n = 0; n < most_secant_steps; ++n)
      {
        solve_with_contacts();
        const double rate      = forcing.undisturbed.shear_rate,
                     viscosity = state.flow.solvent_viscosity;
        const double excess =
          wall_stress(state,
                      state.flow.next,
                      unknowns.multipliers,
                      state.contacts.wall_force(unknowns.velocities)) -
          wanted;


        // Bodies, a polymer and inertia only add to the solvent's resistance. A
        // recoil dies away, and is not followed into the round-off.
        constexpr double clear_of_noise = 10, round_off = 1e-12;
        const double     allowed =
          state.method.tolerance * (viscosity * std::abs(rate) +
                                    gross_stress(state, unknowns.multipliers)) +
          round_off * (std::abs(wanted) +
                       stiffness * viscosity * state.clock.forcing.shear.peak);

        const bool has_slope =
          n > 0 && std::abs(excess - last_excess) > clear_of_noise * allowed &&
          rate != last_rate;
        if (has_slope)
          stiffness = std::max(
            1., (excess - last_excess) / (rate - last_rate) / viscosity);
        if (!on_any_rank(!(std::abs(excess) <= allowed),
                         state.layout.communicator))
          return;

        if (n == 0 || has_slope)
          {
            last_rate   = rate;
            last_excess = excess;
          }
        double next = safeguard.next(
          rate, excess > 0, rate - excess / (stiffness * viscosity));
        follow_first_rank(&next, 1, state.layout.communicator);
        lubricate(state.clock.flow_at(time, next));
      }
    throw StepError("No shear rate can be found that gives Flow/Shear stress. "
                    "Lower Method/Tolerance or Time/Step.");
  }

  bool
  FlowStep::revise_viscosity()
  {
    if (!state.viscous.value().iterate(
          state.flow.next.field,
          forcing.undisturbed.shear_rate,
          state.contacts.misfit(unknowns.velocities)))
      return false;

    // A gap's speed goes as one over its viscosity. If the fluid thickens, the
    // full change would overshoot.
    const double share = 1 / std::max(1.,
                                      state.viscous.value().law.index(
                                        state.parameters.fluid.typical_rate));
    for (const int s : expected.known())
      expected[s] += share * (unknowns.velocities[s] - expected[s]);
    lubricate(state.clock.flow_at(time, forcing.undisturbed.shear_rate));
    return true;
  }
} // namespace OldroydSpheres::internal
