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
    state.back_up();
    backed_up_at = state.clock.state.n_steps;
  }


  bool
  Recovery::note_step(const bool is_calm, const bool is_wanted)
  {
    if (state.clock.state.time > state.health.reduced_until)
      state.health.step_factor =
        std::min(1., regrowth * state.health.step_factor);

    const std::uint64_t age = state.clock.state.n_steps - backed_up_at;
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
              state.health.step_factor > 1 / shortening :
              state.health.step_factor > least_factor);
  }


  bool
  Recovery::may_retry(const TimeStep &failed) const
  {
    return !state.parameters.time.step &&
           state.health.step_factor > least_factor_for_failures &&
           failed.size >= TimeStep::instant * failed.start;
  }


  void
  Recovery::go_back()
  {
    state.health.reduced_until =
      std::max(state.health.reduced_until, state.clock.state.time);
    state.health.step_factor /= shortening;

    state.roll_back();
  }
} // namespace OldroydSpheres::internal
