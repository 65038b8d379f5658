// The way from a file to the Parameters. It stands above the parts, since
// `parameters` reads the keys, `tables` reads Spheres/File, and `spheres` then
// places the spheres.

#include <oldroyd_spheres/parameters/derived.h>
#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/parameters/reference.h>
#include <oldroyd_spheres/parameters/syntax.h>
#include <oldroyd_spheres/spheres/initial_spheres.h>
#include <oldroyd_spheres/tables/file.h>
#include <oldroyd_spheres/viscosity/typical_viscosity.h>

namespace OldroydSpheres
{
  using namespace internal;

  Input
  read_input(const std::string                   &file,
             const std::vector<std::string>      &overrides,
             const std::vector<ModelDeclaration> &added_models,
             MPI_Comm                             communicator)
  {
    Values   values;
    Settings prm(file);
    declare_parameters(prm, values, added_models);

    read_parameter_file(prm, [&](const auto &paths) {
      return read_text_file(paths, communicator);
    });
    for (const std::string &text : overrides)
      read_override(text, prm);
    prm.apply();

    Parameters &parameters = values.parameters;
    derive_parameters(values, prm);
    if (const auto table = read_sphere_file(values, prm, communicator);
        table && values.spheres.complete(*table, prm))
      parameters.spheres = create_spheres(values.spheres, parameters, prm);
    parameters.method.minimal_gap = choose_minimal_gap(values, prm);
    if (parameters.fluid.viscosity_law)
      {
        choose_typical_viscosity(parameters, prm);
        follow_flow(parameters.spheres, parameters);
      }
    prm.problems.throw_if_any();

    const auto settings = values.spheres.spell_out(parameters.spheres, prm);
    return {parameters,
            resolved_parameter_file(settings, added_models),
            settings,
            prm.problems.warnings()};
  }
} // namespace OldroydSpheres
