#include <oldroyd_spheres/base/huge_pages.h>
#include <oldroyd_spheres/base/version.h>
#include <oldroyd_spheres/output/file.h>
#include <oldroyd_spheres/parameters/command_line.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/reference.h>
#include <oldroyd_spheres/parameters/resume_rules.h>
#include <oldroyd_spheres/problem/overview.h>
#include <oldroyd_spheres/problem/rehearsal.h>
#include <oldroyd_spheres/problem/section.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/problem/viscoelastic_particle_problem.h>
#include <oldroyd_spheres/program.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>

#include <iostream>

namespace OldroydSpheres
{
  using namespace dealii;
  using namespace internal;

  namespace
  {
    /** One call of the program, from the command line to the exit status. */
    class Program
    {
    public:
      explicit Program(const Extensions &extensions)
        : extensions(extensions)
        , n_ranks(Utilities::MPI::n_mpi_processes(communicator))
        , out(std::cout, Utilities::MPI::this_mpi_process(communicator) == 0)
        , err(std::cerr, out.is_active())
      {
        for (const ModelEntry &model : extensions.models)
          added_models.push_back(model.declaration);
      }

      /** Turns each kind of error into one message and a status. */
      int
      run(const int argc, char **argv)
      {
        try
          {
            return follow(parse_command_line(argc, argv));
          }
        catch (const Interrupted &interruption)
          {
            out << interruption.what() << std::endl;
            return stopped;
          }
        catch (const InputError &error)
          {
            if (recorder)
              recorder->finish(failed, error.what());
            err << error.what() << std::endl;
            return bad_input;
          }
        catch (const RunError &error)
          {
            const std::string message = explain(error);
            if (recorder)
              recorder->finish(failed, message);
            err << message << std::endl;
            return failed;
          }
        catch (const std::exception &error)
          {
            // The other ranks may be waiting for this one, so end them too.
            const std::string message = explain(error);
            if (recorder)
              recorder->mark_failed(message);
            std::cerr << '\n' << message << std::endl;
            if (n_ranks > 1)
              MPI_Abort(communicator, failed);
            return failed;
          }
      }

    private:
      std::string
      explain(const std::exception &error) const
      {
        std::ostringstream text;
        text << "The run failed";
        if (problem)
          text << " after t = " << exact_text(problem->time());
        text << ". "
             << (dynamic_cast<const std::bad_alloc *>(&error) != nullptr ?
                   "Memory ran out. Lower Domain/Cells across the gap." :
                   error.what());
        return text.str();
      }

      ExitStatus
      follow(const CommandLine &command)
      {
        if (command.help)
          out << usage();
        else if (command.version)
          out << "oldroyd_spheres " << version() << '\n';
        else if (command.print_parameters)
          out << default_parameter_file(added_models);
        else if (command.parameter_reference)
          out << parameter_reference(added_models);
        else
          {
            check(command);
            if (!command.check)
              return simulate(command.resume);
          }
        return finished;
      }

      void
      check(const CommandLine &command)
      {
        const auto size_check = [&](const Parameters &parameters) {
          blame(command.file, [&] { check_size(parameters, communicator); });
        };
        input = read_input_if_it_fits(command.file,
                                      command.overrides,
                                      added_models,
                                      communicator,
                                      size_check);

        // An added model checks its own constants.
        Modes modes;
        blame(command.file, [&] {
          modes = create_modes(input.parameters.fluid, extensions.models);
        });
        if (channel_of(input.parameters.domain).has_immersed_walls())
          {
            size_check(input.parameters);
            add_unit_flows(input, communicator);
          }

        const Forecast forecast(input, modes);
        out << describe(input, forecast, n_ranks) << std::endl;
        for (const std::string &warning : input_warnings(input, forecast))
          input.warnings.push_back(warning);
        warn(input.warnings);

        size_check(input.parameters);

        // A run gives these itself, as it goes.
        if (command.check)
          {
            warn(rehearse_start(input, extensions, modes, communicator));
            warn({forecast.stress_warning()});
          }
      }

      /** Do the @p work, and name the @p file in any InputError. */
      static void
      blame(const std::string &file, const std::function<void()> &work)
      {
        try
          {
            work();
          }
        catch (const InputError &error)
          {
            throw InputError(file + ": " + error.what());
          }
      }

      void
      warn(const std::vector<std::string> &warnings)
      {
        for (const std::string &warning : warnings)
          if (!warning.empty())
            err << "Warning: " << warning << std::endl;
      }

      ExitStatus
      simulate(const bool resume)
      {
        prefer_huge_pages(estimate_memory(input.parameters, n_ranks));
        recorder.emplace(
          input, resume, extensions.quantity_names, communicator);
        for (const std::string &warning : input.warnings)
          recorder->list_warning(warning);
        if (const auto checkpoint = recorder->find_checkpoint())
          go_on_from(*checkpoint);
        else
          {
            recorder->begin();
            problem.emplace(input, extensions, *recorder, communicator);
            problem->start();
          }

        const ExitStatus status = problem->run();
        recorder->finish(status);
        out << problem->timings() << std::flush;
        return status;
      }

      void
      go_on_from(const Checkpoint &checkpoint)
      {
        const std::vector<std::string> changes =
          check_resume(checkpoint.settings, input);
        if (!input.parameters.time.end_strain &&
            checkpoint.time > input.parameters.time.end)
          throw InputError("Time/End time: the checkpoint in " +
                           input.parameters.output.directory +
                           " is already at t = " + exact_text(checkpoint.time) +
                           ". Choose a later end, or leave out --resume.");

        problem.emplace(input, extensions, *recorder, communicator);
        problem->resume(
          checkpoint,
          std::any_of(changes.begin(), changes.end(), [](const auto &change) {
            return change.find("Fluid/") == 0 || change.find("Flow/") == 0;
          }));

        // Only now can nothing refuse the checkpoint any more.
        recorder->begin(changes);
      }

      const Extensions             &extensions;
      std::vector<ModelDeclaration> added_models;

      MPI_Comm           communicator = MPI_COMM_WORLD;
      unsigned int       n_ranks;
      ConditionalOStream out, err;

      // These outlive the handlers above: a destructor may wait for other
      // ranks.
      Input                                      input;
      std::optional<Recorder>                    recorder;
      std::optional<ViscoelasticParticleProblem> problem;
    };
  } // namespace


  int
  run_program(int argc, char **argv, const Extensions &extensions)
  {
    StopRequest::catch_signals();

    // PETSc would take the arguments for its own, and answer --help itself.
    int                                    no_arguments = 1;
    const Utilities::MPI::MPI_InitFinalize mpi(
      no_arguments, argv, /* threads = */ 1);

    // It also installs signal handlers.
    StopRequest::catch_signals();
    return Program(extensions).run(argc, argv);
  }
} // namespace OldroydSpheres
