#pragma once

#include <oldroyd_spheres/problem/health.h>

namespace OldroydSpheres::internal
{
  /**
   * Keeps a recent calm state in memory. After an Instability, the run goes
   * back to it and takes shorter steps for a while. All functions are
   * collective.
   */
  class Recovery
  {
  public:
    explicit Recovery(State &state)
      : state(state)
    {
    }

    /** Keep the present state. */
    void
    back_up();

    /**
     * Call this after each step that shows no instability. It keeps the state
     * if that is due, or @p is_wanted, and says whether it did.
     */
    bool
    note_step(bool is_calm, bool is_wanted);

    /** Whether shorter steps are still worth a try. */
    bool
    may_retry(const Instability &instability) const;

    /** The same after a step that threw a StepError. */
    bool
    may_retry(const TimeStep &failed) const;

    /** Restore the state that was kept, and shorten the steps. */
    void
    go_back();

  private:
    State &state;

    /** The number of steps in that copy. */
    std::uint64_t backed_up_at = 0;
  };
} // namespace OldroydSpheres::internal
