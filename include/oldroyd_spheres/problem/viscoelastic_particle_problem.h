#pragma once

#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/extensions.h>
#include <oldroyd_spheres/output/recorder.h>
#include <oldroyd_spheres/problem/recovery.h>

#include <deal.II/base/timer.h>

#include <set>
#include <sstream>

namespace OldroydSpheres::internal
{
  /**
   * Conducts a run by the method of Chiu, Pan and Glowinski (arXiv:1707.01957).
   * Each of its four steps hands the work to one part of the State.
   */
  class ViscoelasticParticleProblem
  {
  public:
    ViscoelasticParticleProblem(const Input      &input,
                                const Extensions &extensions,
                                Recorder         &recorder,
                                MPI_Comm          communicator);

    /** Set up time 0, and record it. */
    void
    start();

    /** Set up the time of a checkpoint, perhaps with another fluid or flow. */
    void
    resume(const Checkpoint &checkpoint, bool has_physics_changed);

    /** Go on to the end, or until asked to stop. */
    ExitStatus
    run();

    double
    time() const
    {
      return state.clock.state.time;
    }

    /** Where rank 0 has spent its time, as a table. */
    std::string
    timings() const;

  private:
    void
    move_spheres(const TimeStep &step);

    void
    solve_flow(const TimeStep &step);

    void
    advect_conformation(const TimeStep &step);

    void
    stretch_and_relax();

    /** Let what was solved for become the present state. */
    void
    accept_flow();

    /** That of the first instant. */
    void
    solve_first_flow();

    /** The four steps. */
    void
    advance(const TimeStep &step);

    /** Returns false if it failed, and the run went back for shorter ones. */
    bool
    take_step();

    /** Find the velocities with which a multistep scheme sets off. */
    void
    start_multistep(const TimeStep &step);

    /**
     * Solve for the flow at @p time, with the inertia of the given step, and
     * return the spheres' velocities.
     */
    PerBody<Vector6>
    find_flow(const TimeStep &step, double time);

    /** After an impact, it lacks the history that would make a rebound. */
    TimeStep
    step_for_inertia(TimeStep step) const;

    /**
     * Go back for shorter steps, or end the run with a RunError. Returns false
     * if the instability is slight and the step fixed, so that a warning must
     * do.
     */
    bool
    recover_from(const Instability &instability);

    /** Take the state and the output back to the last backup. */
    void
    go_back();

    void
    record(const FlowRow &row);

    void
    write_checkpoint(Recorder::Occasion occasion);

    /** Give the warning, if there is one, unless its kind has been given. */
    void
    warn_once(const std::string &kind, const std::string &warning);

    const Parameters   &parameters;
    const Extensions   &extensions;
    const ExternalLoads external_loads;
    Recorder           &recorder;

    /** It has no communicator, so a scope's end never waits for a lost rank. */
    std::ostringstream  timer_stream;
    dealii::TimerOutput timer;

    State         state;
    HealthMonitor health;
    Recovery      recovery;

    /** If so, the input has had its warning about close pairs. */
    const bool has_started_close;

    /** Of the newest checkpoint, or of the start. */
    double saved_time = 0;

    /** The kinds that this process has printed. */
    std::set<std::string> given_warnings;
  };
} // namespace OldroydSpheres::internal
