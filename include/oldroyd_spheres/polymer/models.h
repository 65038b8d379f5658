#pragma once

#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

#include <memory>

namespace OldroydSpheres::internal
{
  /** A choice for Fluid/Model. */
  struct ModelEntry
  {
    template <typename Model>
    static ModelEntry
    of(const ModelDeclaration &declaration)
    {
      return {declaration, [](const Parameters::Fluid &fluid) {
                return std::make_unique<ModelLoops<Model>>(Model(fluid));
              }};
    }

    ModelDeclaration declaration;
    std::function<std::unique_ptr<ConstitutiveModel>(const Parameters::Fluid &)>
      create;
  };

  /** The model that @p fluid names: one of the program's, or an added one. */
  std::unique_ptr<ConstitutiveModel>
  create_model(const Parameters::Fluid       &fluid,
               const std::vector<ModelEntry> &added);
} // namespace OldroydSpheres::internal
