#include <oldroyd_spheres/problem/close_pairs.h>
#include <oldroyd_spheres/problem/earlier_formats.h>
#include <oldroyd_spheres/problem/flow_step.h>
#include <oldroyd_spheres/problem/measurements.h>
#include <oldroyd_spheres/problem/profiles.h>
#include <oldroyd_spheres/problem/recording.h>
#include <oldroyd_spheres/problem/reynolds.h>
#include <oldroyd_spheres/problem/section.h>
#include <oldroyd_spheres/problem/step_control.h>
#include <oldroyd_spheres/problem/viscoelastic_particle_problem.h>
#include <oldroyd_spheres/problem/warnings.h>

namespace OldroydSpheres::internal
{
  using Scope = dealii::TimerOutput::Scope;

  void
  ViscoelasticParticleProblem::advance(const TimeStep &step)
  {
    if (!step.is_second_order)
      {
        move_spheres(step);        // 1. dG/dt = V, keeping the minimal gap
        solve_flow(step);          // 2. Stokes flow, rigid inside the spheres
        advect_conformation(step); // 3. dA/dt + u . grad A = 0
        stretch_and_relax();       // 4. dA/dt = (grad u) A - A / (2 lambda)
      }
    else
      {
        // The flow comes last, so that it sees the stress of its own time.
        move_spheres(step);
        advect_conformation(step);
        stretch_and_relax();
        solve_flow(step);
      }
  }


  void
  ViscoelasticParticleProblem::move_spheres(const TimeStep &step)
  {
    const Scope scope(timer, "1. Move spheres");
    state.move_bodies(step);
  }


  void
  ViscoelasticParticleProblem::solve_flow(const TimeStep &step)
  {
    const TimeStep         inertial   = step_for_inertia(step);
    const PerBody<Vector6> velocities = find_flow(step, step.end());

    const Scope        scope(timer, "2. Solve flow");
    PerBody<FluidLoad> loads = measure_loads(state, velocities);
    state.contacts.set_solution(
      step, state.suspension.enclosure, velocities, loads);
    state.suspension.set_solution(inertial, velocities, loads);
  }


  void
  ViscoelasticParticleProblem::advect_conformation(const TimeStep &step)
  {
    if (!state.polymer)
      return;
    const Scope scope(timer, "3. Advect conformation");
    state.polymer->advect(step, measure_carrying_flow(state, step));
  }


  void
  ViscoelasticParticleProblem::stretch_and_relax()
  {
    if (!state.polymer)
      return;
    const Scope scope(timer, "4. Stretch and relax");
    state.polymer->stretch_and_relax(state.rigid_interiors());
  }


  ExitStatus
  ViscoelasticParticleProblem::run()
  {
    StopRequest stop_request(parameters.time.wall_time_limit,
                             parameters.output.checkpoint_interval,
                             state.layout.communicator);
    saved_time = time();
    health.restart();
    recovery.back_up();

    bool is_checkpoint_due = false;
    while (!state.clock.is_at_end())
      {
        if (!take_step())
          continue;
        const FlowRow row = [&] {
          const Scope scope(timer, "Write tables");
          return measure_flow(state);
        }();
        if (const std::optional<Instability> instability = health.examine(row);
            instability && recover_from(*instability))
          continue;
        record(row);

        const StopRequest::Decision decision = stop_request.poll();
        if (state.clock.is_at_end())
          break;
        if (decision.stop)
          {
            write_checkpoint(Recorder::Occasion::last);
            recorder.notice("Stopped by " + decision.reason +
                            ". Add --resume to go on.");
            return stopped;
          }

        // A checkpoint waits for a calm state, so that none holds an
        // instability.
        is_checkpoint_due = is_checkpoint_due || decision.checkpoint;
        if (recovery.note_step(health.is_calm(), is_checkpoint_due) &&
            std::exchange(is_checkpoint_due, false))
          write_checkpoint(Recorder::Occasion::periodic);
      }

    write_checkpoint(Recorder::Occasion::last);
    if (state.clock.has_stalled())
      throw RunError(sentence(
        "The walls have only reached a strain of ",
        state.clock.state.steering.total_strain,
        ", in a thousand times as long as the fluid alone would take for "
        "Time/End strain. Raise Flow/Shear stress, or set Time/End time."));
    return finished;
  }


  bool
  ViscoelasticParticleProblem::recover_from(const Instability &instability)
  {
    const bool        is_fixed = parameters.time.step.has_value();
    const std::string shorten  = ". Lower Time/Step, or set it to auto.";
    if (is_fixed && instability.kind == Instability::Kind::slight_zigzag)
      {
        warn_once("zigzag", instability.text + shorten);
        return false;
      }

    if (recovery.may_retry(instability))
      {
        go_back();
        warn_once("recovery",
                  instability.text +
                    ". The run goes back and takes shorter steps, "
                    "here and wherever that recurs.");
        return true;
      }

    recovery.go_back();
    state.health.step_factor   = 1;
    state.health.reduced_until = 0;
    if (time() > saved_time)
      write_checkpoint(Recorder::Occasion::last);
    throw RunError(instability.text +
                   (is_fixed ?
                      shorten :
                      ", also with shorter steps. " + instability.advice));
  }


  void
  ViscoelasticParticleProblem::go_back()
  {
    const auto warnings = state.health.warnings;
    recovery.go_back();
    health.restart();
    recorder.go_back(time(), state.clock.state.n_steps);
    for (const auto &[kind, warning] : warnings)
      if (kind == "recovery")
        state.health.warnings.emplace(kind, warning);
      else if (state.health.warnings.count(kind) == 0)
        recorder.withdraw_warning(warning);
  }


  void
  ViscoelasticParticleProblem::write_checkpoint(
    const Recorder::Occasion occasion)
  {
    const Scope scope(timer, "Write checkpoints");
    record_checkpoint(state, recorder, occasion);
    saved_time = time();
  }


  bool
  ViscoelasticParticleProblem::take_step()
  {
    health.change_owners(state.change_owners());
    state.clock.forget_peaks(state.polymer ? state.polymer->remembered_rate() :
                                             0);
    const StepControl control(state, external_loads);
    const TimeStep   &step = control.step;
    warn_once("step", control.warning());
    state.clock.foresee(step);

    try
      {
        if (step.is_second_order && step.previous_size == 0)
          start_multistep(step);
        advance(step);
      }
    catch (const StepError &)
      {
        if (!recovery.may_retry(step))
          throw;
        go_back();
        return false;
      }

    state.clock.advance(step, control.next_epoch());
    accept_flow();
    return true;
  }


  void
  ViscoelasticParticleProblem::start_multistep(const TimeStep &step)
  {
    // The last step has split the stress for its own extrapolation.
    if (state.polymer)
      state.polymer->update();

    state.coupling.place(state.suspension.bodies);
    const PerBody<Vector6> velocities = find_flow(step, step.start);
    state.suspension.set_advection_velocities(velocities);
    state.contacts.set_motion(velocities);

    // A fluid with inertia keeps its velocity, unless it would forget it at
    // once.
    if (step.size > momentum_time(parameters))
      accept_flow();
  }


  void
  ViscoelasticParticleProblem::accept_flow()
  {
    state.flow.accept();
    state.coupling.remember(state.multipliers);
  }


  PerBody<Vector6>
  ViscoelasticParticleProblem::find_flow(const TimeStep &step,
                                         const double    time)
  {
    const TimeStep inertial = step_for_inertia(step);
    Flow::Forcing  forcing{{}, nullptr, inertial};
    forcing.wants_pressure =
      time == step.end() && state.clock.are_fields_due_after(step);

    // The published coupling's tolerance is too wide for this as it is.
    if (state.contacts.state.contact_moment != Matrix3() &&
        !state.method.fills_bodies)
      forcing.supported_power =
        external_loads.stokes_power(time, state.suspension.bodies);

    FlowStep flow_step = [&] {
      const Scope scope(timer, "2. Lubricate gaps");
      return FlowStep(
        state,
        step,
        time,
        forcing,
        state.suspension.equations(
          inertial, external_loads(time, state.suspension.bodies)));
    }();
    const Scope scope(timer, "2. Solve flow");
    return flow_step.solve();
  }


  TimeStep
  ViscoelasticParticleProblem::step_for_inertia(TimeStep step) const
  {
    if (state.contacts.state.has_impact)
      step.previous_size = 0;
    return step;
  }


  void
  ViscoelasticParticleProblem::record(const FlowRow &row)
  {
    {
      const Scope   scope(timer, "Write tables");
      const Bodies &spheres = state.suspension.bodies;

      const std::vector<Sphere> all =
        extensions.quantities.empty() ?
          std::vector<Sphere>() :
          views_of(spheres.on_all_ranks(), parameters);
      std::vector<double> extra;
      for (const Extensions::QuantityFunction &quantity : extensions.quantities)
        extra.push_back(quantity(row, all));
      if (state.clock.are_sphere_rows_due())
        recorder.add_spheres(row.time,
                             views_of(spheres.on_first_rank(), parameters));
      recorder.add_obstacles(row.time, measure_obstacles(state));
      if (state.clock.are_profiles_due())
        recorder.add_profiles(row.time, measure_profiles(state));
      recorder.add_row(row, extra);
      recorder.show_progress(state.clock.end());
    }

    warn_once("stress", stress_warning(state));
    warn_once("gaps", gap_warning(state));
    if (!has_started_close)
      warn_once("close pairs", close_pair_warning(state));
    warn_once("film model", film_model_warning(state));
    warn_once("minimal gap", minimal_gap_warning(state));
    warn_once("sizes", size_warning(state));
    warn_once("slip", slip_warning(state));

    if (state.clock.are_fields_due())
      {
        const Scope scope(timer, "Write fields");
        record_snapshot(state, recorder);
      }
  }


  void
  ViscoelasticParticleProblem::warn_once(const std::string &kind,
                                         const std::string &warning)
  {
    if (warning.empty())
      return;
    const bool is_new = state.health.warnings.emplace(kind, warning).second;
    if (given_warnings.insert(kind).second)
      recorder.warn(warning);
    else if (is_new)
      recorder.list_warning(warning);
  }


  ViscoelasticParticleProblem::ViscoelasticParticleProblem(
    const Input      &input,
    const Extensions &extensions,
    Recorder         &recorder,
    MPI_Comm          communicator)
    : parameters(input.parameters)
    , extensions(extensions)
    , external_loads(parameters, extensions)
    , recorder(recorder)
    , timer(timer_stream,
            dealii::TimerOutput::never,
            dealii::TimerOutput::wall_times)
    , state(input,
            create_modes(parameters.fluid, extensions.models),
            communicator)
    , health(state, external_loads)
    , recovery(state)
    , has_started_close(
        !close_pair_warning(parameters, state.clock.forcing).empty())
  {
  }


  void
  ViscoelasticParticleProblem::start()
  {
    if (state.polymer)
      state.polymer->initialize(initial_conformation(parameters,
                                                     state.polymer->modes,
                                                     state.layout.communicator),
                                state.rigid_interiors());
    state.coupling.place(state.suspension.bodies);
    if (parameters.fluid.starts_at_rest)
      {
        if (parameters.flow.shear_stress)
          state.clock.steer(0, true);
        state.flow.start_at_rest(state.clock.flow_at(0));
        state.multipliers = state.coupling.guess_multipliers({});
      }
    else
      solve_first_flow();
    accept_flow();
    record(measure_flow(state));
  }


  void
  ViscoelasticParticleProblem::solve_first_flow()
  {
    // Lubrication at a wall draws on an earlier speed, and there is none yet.
    // Each solve cuts the error to about a third.
    constexpr int most_solves = 10;
    for (int n = 0; n < most_solves; ++n)
      {
        solve_flow(TimeStep{});
        if (!on_any_rank(state.contacts.has_changed_excess,
                         state.layout.communicator))
          return;
      }
  }


  void
  ViscoelasticParticleProblem::resume(const Checkpoint &checkpoint,
                                      const bool        has_physics_changed)
  {
    recorder.read_fields(state.fields());
    Archive archive(state_in_newest_format(checkpoint, parameters));
    state.serialize(archive);
    state.clock.find_end_anew();
    if (state.polymer)
      state.polymer->check_extension();
    for (const auto &[kind, warning] : state.health.warnings)
      recorder.list_warning(warning);
    if (has_physics_changed)
      state.clock.forget_history();
  }


  std::string
  ViscoelasticParticleProblem::timings() const
  {
    timer.print_summary();
    return timer_stream.str();
  }
} // namespace OldroydSpheres::internal
