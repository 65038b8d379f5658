#pragma once

#include <oldroyd_spheres/parameters/parameters.h>

#include <mpi.h>

#include <map>
#include <string>
#include <vector>

namespace OldroydSpheres
{
  /** What the reader must know of a fluid model that a user adds. */
  struct ModelDeclaration
  {
    /** A number that the model reads from the Fluid subsection. */
    struct Constant
    {
      std::string key;
      double      default_value = 0;
      std::string description;
    };

    std::string           name;
    std::vector<Constant> constants;

    /** Only a generalized Newtonian fluid has this: its viscosity at a shear
     * rate. */
    using Viscosity =
      std::function<double(double rate, const Parameters::Fluid &fluid)>;
    Viscosity viscosity = {};
  };

  /** A parameter file, read and checked. */
  struct Input
  {
    Parameters parameters;

    /** The text of parameters.prm, which repeats the run from anywhere. */
    std::string resolved_text;

    /** Each "Section/Key" with its value in a canonical spelling. */
    std::map<std::string, std::string> settings;

    std::vector<std::string> warnings;

    /** Each key that the input leaves out, with its default. */
    std::map<std::string, std::string> defaults = {};

    /** The keys of the constants that the fluid's model reads. */
    std::vector<std::string> model_keys = {};
  };

  /**
   * Read @p file on one rank, apply the @p overrides ("Section/Key=value") and
   * give all ranks the result. Throws one InputError that lists every problem.
   */
  Input
  read_input(const std::string                   &file,
             const std::vector<std::string>      &overrides,
             const std::vector<ModelDeclaration> &added_models,
             MPI_Comm                             communicator);

  /** A parameter file with every key, its default and its description. */
  std::string
  default_parameter_file(const std::vector<ModelDeclaration> &added_models);

  namespace internal
  {
    /** Like read_input(), with a check of the size before bodies are placed. */
    Input
    read_input_if_it_fits(
      const std::string                             &file,
      const std::vector<std::string>                &overrides,
      const std::vector<ModelDeclaration>           &added_models,
      MPI_Comm                                       communicator,
      const std::function<void(const Parameters &)> &size_check);
  } // namespace internal
} // namespace OldroydSpheres
