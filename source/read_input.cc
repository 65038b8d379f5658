// The way from a file to the Parameters. It stands above the parts, since
// `parameters` reads the keys, `tables` reads Spheres/File, and `spheres` then
// places the spheres.

#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/output/collective.h>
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
    return read_input_if_it_fits(
      file, overrides, added_models, communicator, [](const Parameters &) {});
  }


  Input
  internal::read_input_if_it_fits(
    const std::string                             &file,
    const std::vector<std::string>                &overrides,
    const std::vector<ModelDeclaration>           &added_models,
    MPI_Comm                                       communicator,
    const std::function<void(const Parameters &)> &size_check)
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
      on_each_rank<Interrupted, Interrupted>(communicator, [&] {
        parameters.spheres =
          create_spheres(values.spheres, parameters, prm, size_check);
      });
    parameters.method.minimal_gap = choose_minimal_gap(values, prm);
    if (parameters.fluid.viscosity_law)
      {
        choose_typical_viscosity(parameters, prm);
        follow_flow(parameters.spheres, parameters);
      }
    prm.problems.throw_if_any();

    const auto settings = values.spheres.spell_out(parameters.spheres, prm);
    Input      input    = {parameters,
                           resolved_parameter_file(settings, added_models),
                           settings,
                           prm.problems.warnings()};
    for (const Settings::Key &key : prm.keys)
      if (!key.given && prm.is_default(key.path()))
        input.defaults[key.path()] = key.default_value;
    for (const auto &[name, models] : values.models_using)
      if (std::count(models.begin(), models.end(), parameters.fluid.model) > 0)
        input.model_keys.push_back("Fluid/" + name);
    return input;
  }
} // namespace OldroydSpheres
