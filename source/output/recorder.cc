#include <oldroyd_spheres/base/memory.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/discretization/fluid_region.h>
#include <oldroyd_spheres/output/checkpoint_retry_policy.h>
#include <oldroyd_spheres/output/checkpoint_store.h>
#include <oldroyd_spheres/output/collective.h>
#include <oldroyd_spheres/output/columns.h>
#include <oldroyd_spheres/output/directory.h>
#include <oldroyd_spheres/output/progress.h>
#include <oldroyd_spheres/output/recorder.h>
#include <oldroyd_spheres/output/snapshots.h>
#include <oldroyd_spheres/output/sphere_surfaces.h>
#include <oldroyd_spheres/output/summary.h>
#include <oldroyd_spheres/output/table.h>
#include <oldroyd_spheres/output/wall_surfaces.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <set>

#include <algorithm>
#include <csignal>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The planes of nodes that are not wholly in a duct's solid. */
    std::size_t
    count_fluid_planes(const Parameters::Domain &domain)
    {
      const auto [nx, ny, nz] = domain.cells;
      const FluidRegion region(channel_of(domain),
                               {nx, ny, nz, domain.cell_size});
      std::set<int>     planes;
      for (int k = 0; k <= nz; ++k)
        for (int j = 0; j < ny; ++j)
          if (region.driven_share({0, j, k}) > 0)
            planes.insert(k);
      return planes.size();
    }
  } // namespace

  /** Only rank 0 opens the directory, the tables and the snapshots. */
  struct Recorder::Parts
  {
    Parts(const Input                    &input,
          const bool                      resume,
          const std::vector<std::string> &extra_columns,
          MPI_Comm                        communicator)
      : input(input)
      , resume(resume)
      , communicator(communicator)
      , path(input.parameters.output.directory)
      , console(is_root(communicator))
      , flow_table(path / "flow.csv",
                   flow_header(with_gradient<std::string>(extra_columns,
                                                          "pressure_gradient")),
                   1)
      , sphere_table(path / "spheres.csv",
                     spheres_header(),
                     input.parameters.spheres.size())
      , snapshots(path)
      , checkpoints(path, communicator)
      , progress(input.parameters.time.end, seconds_since_start)
    {
      const auto &cells = input.parameters.domain.cells;
      summary.nodes     = std::uint64_t(cells[0]) * cells[1] * (cells[2] + 1);
      summary.ranks     = count_ranks(communicator);
      if (const std::size_t n = input.parameters.domain.cylinders.size(); n > 0)
        obstacle_table.emplace(path / "obstacles.csv", obstacles_header, n);
      if (input.parameters.output.profile_interval)
        profile_table.emplace(path / "profiles.csv",
                              profiles_header,
                              count_fluid_planes(input.parameters.domain));
    }

    /** The last columns of flow.csv: the user's, and the gradient of a set flow
     * rate. */
    template <typename Cell>
    std::vector<Cell>
    with_gradient(std::vector<Cell> cells, const Cell &gradient) const
    {
      if (input.parameters.flow.flow_rate)
        cells.push_back(gradient);
      return cells;
    }

    std::vector<Table *>
    tables()
    {
      std::vector<Table *> all = {&flow_table, &sphere_table};
      if (obstacle_table)
        all.push_back(&*obstacle_table);
      if (profile_table)
        all.push_back(&*profile_table);
      return all;
    }

    /** Collective. */
    void
    measure_memory()
    {
      summary.peak_memory_mb =
        over_ranks(MPI_SUM, peak_memory() / (1 << 20), communicator);
    }

    void
    write_summary()
    {
      constexpr double seconds_between_summaries = 5;

      summary.time             = progress.time();
      summary.steps            = progress.steps();
      summary.seconds_setup    = progress.seconds_setup();
      summary.seconds_per_step = progress.seconds_per_step();

      summary.warnings = console.warnings;

      summary.write(path, own_rank(communicator));
      next_summary = seconds_since_start() + seconds_between_summaries;
    }

    /** Whether spheres.csv may have skipped the checkpoint's time. */
    bool
    was_sphere_table_thinned() const
    {
      if (!saved)
        return false;
      const auto &settings = saved->checkpoint.settings;
      const auto  interval = settings.find("Output/Table interval");
      return interval != settings.end() && interval->second != "0";
    }

    /** Bring the files to @p time, creating those that are missing. */
    void
    open_results_at(const double time)
    {
      const bool has_flow    = flow_table.open_at(time);
      const bool has_spheres = sphere_table.open_at(time) ||
                               input.parameters.spheres.empty() ||
                               was_sphere_table_thinned();
      const bool has_obstacles =
        !obstacle_table || obstacle_table->open_at(time);
      if (profile_table)
        profile_table->open_at(time);
      snapshots.open_at(time);
      if (saved && !(has_flow && has_spheres && has_obstacles))
        console.warn("The tables in " + path.string() +
                     " do not reach the checkpoint at time " +
                     exact_text(time) + ", so they will have a gap.");
    }

    /** Warn of a periodic checkpoint's @p failure, or give up. */
    void
    put_up_with(const RunError &failure)
    {
      on_root<RunError>(communicator, [&] {
        if (!retry_policy.survives_failure(seconds_since_start()))
          throw RunError(std::to_string(retry_policy.n_failures) +
                         " checkpoints in a row have failed. " +
                         failure.what());
        if (retry_policy.n_failures == 1)
          console.warn("The checkpoint at t = " + exact_text(progress.time()) +
                       " failed. The run goes on for now, and any earlier "
                       "checkpoint stays. " +
                       failure.what());
      });
    }

    const Input input;
    const bool  resume;
    MPI_Comm    communicator;
    const Path  path;

    Console                        console;
    std::optional<OutputDirectory> directory;
    Table                          flow_table;
    Table                          sphere_table;
    std::optional<Table>           obstacle_table, profile_table;
    Snapshots                      snapshots;
    CheckpointStore                checkpoints;
    CheckpointRetryPolicy          retry_policy;
    Progress                       progress;
    Summary                        summary;

    std::optional<CheckpointHeader> saved;
    std::string                     history;
    bool                            has_begun    = false;
    double                          next_summary = 0;
  };


  Recorder::Recorder(const Input                    &input,
                     const bool                      resume,
                     const std::vector<std::string> &extra_columns,
                     MPI_Comm                        communicator)
    : parts(std::make_unique<Parts>(input, resume, extra_columns, communicator))
  {
    // Past `ulimit -f`, a write should fail as on a full disk and not kill.
    std::signal(SIGXFSZ, SIG_IGN);

    on_root<InputError>(communicator, [&] {
      parts->directory.emplace(
        parts->path,
        parts->console,
        channel_of(input.parameters.domain).has_immersed_walls(),
        parts->profile_table.has_value());
    });
  }


  Recorder::~Recorder() = default;


  std::optional<Checkpoint>
  Recorder::find_checkpoint()
  {
    Parts &p = *parts;
    if (!p.resume)
      return std::nullopt;

    p.saved = p.checkpoints.find(p.console);
    if (!p.saved)
      {
        notice("There is no checkpoint in " + p.path.string() +
               ", so the run starts from zero.");
        return std::nullopt;
      }

    on_root<InputError>(p.communicator, [&] {
      for (const Table *table : p.tables())
        table->check_columns();
    });
    return p.saved->checkpoint;
  }


  void
  Recorder::begin(const std::vector<std::string> &changes)
  {
    Parts &p = *parts;
    if (p.saved)
      {
        const Checkpoint &checkpoint = p.saved->checkpoint;
        const std::string time       = exact_text(checkpoint.time);
        p.progress.resume_at(checkpoint.time, checkpoint.steps);
        notice("Resuming at time " + time + ", after " +
               std::to_string(checkpoint.steps) + " steps.");

        p.history                = p.saved->history;
        const std::string prefix = "# Changed at time " + time + ": ";
        for (const std::string &change : changes)
          {
            notice("Changed: " + change);
            p.history += prefix + change + '\n';
          }
      }

    p.measure_memory();
    p.progress.extend_setup();
    on_root<InputError>(p.communicator, [&] {
      const OutputDirectory &directory = p.directory.value();
      if (p.saved)
        p.checkpoints.set_damaged_aside();
      else
        {
          // Checkpoints go first, so that none is ever left without its tables.
          std::vector<Path> files = p.checkpoints.files();
          for (const Path &file : p.snapshots.files())
            files.push_back(file);
          directory.move_results_aside(files);
        }
      p.open_results_at(p.progress.time());
      directory.save_parameters(p.history + p.input.resolved_text);
      if (const Channel channel = channel_of(p.input.parameters.domain);
          channel.has_immersed_walls())
        replace_file(p.path / "walls.vtu", wall_surfaces(channel));
      p.write_summary();
    });
    p.has_begun = true;
  }


  void
  Recorder::read_fields(const NodalFields &fields)
  {
    parts->checkpoints.read_fields(fields);
  }


  void
  Recorder::add_spheres(const double time, const std::vector<Sphere> &spheres)
  {
    on_root<RunError>(parts->communicator, [&] {
      parts->sphere_table.add(time, sphere_rows(time, spheres));
    });
  }


  void
  Recorder::add_obstacles(const double                     time,
                          const std::vector<ObstacleLoad> &loads)
  {
    if (parts->obstacle_table)
      on_root<RunError>(parts->communicator, [&] {
        parts->obstacle_table->add(time, obstacle_rows(time, loads));
      });
  }


  void
  Recorder::add_profiles(const double time, const std::vector<ProfileRow> &rows)
  {
    on_root<RunError>(parts->communicator, [&] {
      parts->profile_table.value().add(time, profile_rows(time, rows));
    });
  }

  void
  Recorder::add_row(const FlowRow &row, const std::vector<double> &extra_values)
  {
    Parts &p = *parts;
    p.progress.record(row);
    p.measure_memory();
    on_root<RunError>(p.communicator, [&] {
      p.flow_table.add(
        row.time,
        flow_row(row, p.with_gradient(extra_values, row.pressure_gradient)));
      if (seconds_since_start() >= p.next_summary)
        p.write_summary();
    });
  }


  void
  Recorder::add_snapshot(const double               time,
                         const std::vector<Sphere> &spheres,
                         const WriteFields         &write_fields)
  {
    Parts      &p = *parts;
    std::string stem;
    on_root<RunError>(p.communicator, [&] {
      if (p.snapshots.has_reached(time))
        return;
      std::filesystem::create_directories(p.snapshots.folder());
      stem = p.snapshots.next_fields_stem();
    });
    broadcast(stem, 0, p.communicator);
    if (stem.empty())
      return;

    write_fields(p.snapshots.folder().string() + '/', stem);

    // A snapshot is listed only once every rank's piece is there.
    MPI_Barrier(p.communicator);
    on_root<RunError>(p.communicator, [&] {
      p.snapshots.add(time,
                      sphere_surfaces(spheres, p.input.parameters.domain.size));
    });
    p.progress.extend_setup();
  }


  void
  Recorder::write_checkpoint(const double        time,
                             const std::uint64_t steps,
                             const std::string  &state,
                             const NodalFields  &fields,
                             const Occasion      occasion)
  {
    // Tables that fail here get no second try, as rows may be lost.
    Parts &p = *parts;
    on_root<RunError>(p.communicator, [&] {
      for (const Table *table : p.tables())
        table->sync();
    });

    try
      {
        p.checkpoints.write({{p.input.settings, time, steps, state}, p.history},
                            fields);
        if (std::exchange(p.retry_policy, {}).n_failures > 0)
          notice("Checkpoints work again, from t = " + exact_text(time) +
                 " on.");
      }
    catch (const RunError &failure)
      {
        if (occasion == Occasion::last)
          throw;
        p.put_up_with(failure);
      }
  }


  void
  Recorder::go_back(const double time, const std::uint64_t steps)
  {
    Parts &p = *parts;
    p.progress.go_back(time, steps);
    on_root<RunError>(p.communicator, [&] {
      for (Table *table : p.tables())
        table->open_at(time);
      p.snapshots.open_at(time);
    });
  }


  void
  Recorder::show_progress(const std::optional<double> expected_end)
  {
    if (expected_end)
      parts->progress.end_time = *expected_end;
    if (const std::string line = parts->progress.line(); !line.empty())
      parts->console.show_status(line);
  }


  void
  Recorder::notice(const std::string &text)
  {
    parts->console.notice(text);
  }


  void
  Recorder::warn(const std::string &text)
  {
    parts->console.warn(text);
  }


  void
  Recorder::list_warning(const std::string &text)
  {
    parts->console.list_warning(text);
  }


  void
  Recorder::withdraw_warning(const std::string &text)
  {
    std::vector<std::string> &list = parts->console.warnings;
    list.erase(std::remove(list.begin(), list.end(), text), list.end());
  }


  void
  Recorder::finish(const ExitStatus status, const std::string &message)
  {
    Parts &p = *parts;
    p.console.end_status();
    if (!p.has_begun)
      return;

    p.measure_memory();
    if (status == finished || status == stopped)
      {
        p.summary.status  = status == finished ? "finished" : "stopped";
        p.summary.message = message;
        on_root<RunError>(p.communicator, [&] { p.write_summary(); });
        return;
      }

    // mpirun kills all ranks as soon as one exits with an error.
    if (is_root(p.communicator))
      mark_failed(message);
    MPI_Barrier(p.communicator);
  }


  void
  Recorder::mark_failed(const std::string &message) noexcept
  {
    try
      {
        parts->console.end_status();
        parts->summary.status  = "failed";
        parts->summary.message = message;
        if (parts->has_begun)
          parts->write_summary();
      }
    catch (...)
      {
        // The first failure is the one to report.
      }
  }
} // namespace OldroydSpheres::internal
