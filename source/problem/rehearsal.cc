#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/problem/rehearsal.h>
#include <oldroyd_spheres/problem/reynolds.h>
#include <oldroyd_spheres/problem/section.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/problem/step_control.h>
#include <oldroyd_spheres/problem/warnings.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** In a few seconds. A shell's cost grows as its radius to the sixth. */
    bool
    is_set_up_quickly(const Parameters &parameters, MPI_Comm communicator)
    {
      constexpr double most_bytes_per_rank = 2e9, most_cells_to_radius = 10;

      const std::set<double> radii = radii_in_cells(parameters);
      return (radii.empty() || *radii.rbegin() <= most_cells_to_radius) &&
             estimate_memory(parameters,
                             dealii::Utilities::MPI::n_mpi_processes(
                               communicator)) < most_bytes_per_rank;
    }

    std::vector<std::string>
    warnings_at_start(Input             input,
                      const Extensions &extensions,
                      const Modes      &modes,
                      MPI_Comm          communicator)
    {
      // Uzawa's matrices take long, and so does a steady start that has to
      // be marched to.
      Parameters &parameters   = input.parameters;
      parameters.method.solver = Parameters::Method::Solver::fourier;
      if (parameters.flow.unit_flows || parameters.flow.flow_rate ||
          parameters.flow.shear_stress)
        parameters.fluid.starts_steady = false;

      State state(input, modes, communicator);
      if (state.polymer)
        state.polymer->initialize(
          initial_conformation(parameters, modes, communicator),
          state.rigid_interiors());
      state.coupling.place(state.suspension.bodies);
      if (!parameters.fluid.starts_at_rest)
        state.flow.current.walls = state.clock.flow_at(0);

      const ExternalLoads loads(parameters, extensions);
      return {gap_warning(state),
              film_model_warning(state),
              size_warning(state),
              slip_warning(state),
              state.clock.is_at_end() ? "" :
                                        StepControl(state, loads).warning()};
    }
  } // namespace


  std::vector<std::string>
  rehearse_start(const Input      &input,
                 const Extensions &extensions,
                 const Modes      &modes,
                 MPI_Comm          communicator)
  {
    if (!is_set_up_quickly(input.parameters, communicator))
      return {};
    try
      {
        return warnings_at_start(input, extensions, modes, communicator);
      }
    catch (const RunError &error)
      {
        return {std::string("The run will fail at its start. ") + error.what()};
      }
  }
} // namespace OldroydSpheres::internal
