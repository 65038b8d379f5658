#include <oldroyd_spheres/problem/recovery.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A copy costs far less than a step, and little is lost by going back. */
    constexpr unsigned int steps_between_backups = 16;

    /** A run that is never quite calm needs checkpoints all the same. */
    constexpr unsigned int most_steps_between_backups = 512;

    /** Each try divides the step by 4. What three cannot mend, no step can. */
    constexpr double shortening = 4, least_factor = 1. / 32;

    /** A failure shows at once and so is cheap to retry. It gets four tries. */
    constexpr double least_factor_for_failures = 1. / 128;

    /** Once past the instability, the step doubles again within 70 steps. */
    constexpr double regrowth = 1.01;
  } // namespace


  void
  Recovery::back_up()
  {
    clock       = state.clock.state;
    suspension  = state.suspension.state;
    contacts    = state.contacts.state;
    warnings    = state.warnings;
    multipliers = state.coupling.guess_multipliers({});
    if (state.has_fields())
      for (const unsigned int n : {0, 1})
        {
          const Disturbance &from =
            n == 0 ? state.flow.current : state.flow.earlier;
          velocities[n].field = from.field;
          velocities[n].walls = from.walls;
        }
    if (state.polymer)
      factors = state.polymer->factors;
  }


  bool
  Recovery::note_step(const bool is_calm, const bool is_wanted)
  {
    if (state.clock.state.time > state.step_reduction.until)
      state.step_reduction.factor =
        std::min(1., regrowth * state.step_reduction.factor);

    const std::uint64_t age = state.clock.state.n_steps - clock.n_steps;
    const bool is_due = is_calm ? is_wanted || age >= steps_between_backups :
                                  age >= most_steps_between_backups;
    if (is_due)
      back_up();
    return is_due;
  }


  bool
  Recovery::may_retry(const Instability &instability) const
  {
    // A collapse takes many steps to show, so it gets one more try only.
    return !state.parameters.time.step &&
           (instability.kind == Instability::Kind::collapse ?
              state.step_reduction.factor > 1 / shortening :
              state.step_reduction.factor > least_factor);
  }


  bool
  Recovery::may_retry(const TimeStep &failed) const
  {
    return !state.parameters.time.step &&
           state.step_reduction.factor > least_factor_for_failures &&
           failed.size >= TimeStep::instant * failed.start;
  }


  void
  Recovery::go_back()
  {
    state.step_reduction.until =
      std::max(state.step_reduction.until, state.clock.state.time);
    state.step_reduction.factor /= shortening;

    state.clock.state      = clock;
    state.suspension.state = suspension;
    state.contacts.state   = contacts;
    state.warnings         = warnings;

    // Twice, so that no trend of the troubled multipliers is left.
    state.coupling.place(suspension.spheres);
    state.coupling.remember(multipliers);
    state.coupling.remember(multipliers);

    if (state.has_fields())
      for (const unsigned int n : {0, 1})
        {
          Disturbance &to = n == 0 ? state.flow.current : state.flow.earlier;
          to.field        = velocities[n].field;
          to.walls        = velocities[n].walls;
          to.update();
        }
    if (state.polymer)
      {
        state.polymer->factors = factors;
        state.polymer->update();
      }
  }
} // namespace OldroydSpheres::internal
