#pragma once

#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/parameters/settings.h>
#include <oldroyd_spheres/parameters/sphere_set.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The variables that the keys fill. An empty optional stands for `auto`. */
  struct Values
  {
    /** Most keys go straight here. */
    Parameters parameters;

    /** These are combined with other keys first. */
    int                  cells_across_gap = 0;
    std::string          cross_section;
    std::vector<Vector3> cylinders; ///< Each is x, z and the radius.
    std::vector<double>  relaxation_times;
    std::optional<std::vector<double>>         polymer_viscosities;
    std::optional<double>                      retardation_time;
    std::optional<double>                      solvent_viscosity;
    std::map<std::string, std::vector<double>> constants;
    SphereSet                                  spheres;
    std::string                                stencils;
    std::optional<double>                      minimal_gap; ///< In cells.

    /** For each constant of the fluid, the models that read it. */
    std::map<std::string, std::vector<std::string>> models_using;

    /** The generalized Newtonian models, by name. */
    std::map<std::string, ModelDeclaration::Viscosity> viscosity_laws;
  };

  /** Declare every key, in the order of the default file. */
  void
  declare_parameters(Settings                            &prm,
                     Values                              &values,
                     const std::vector<ModelDeclaration> &added_models);
} // namespace OldroydSpheres::internal
