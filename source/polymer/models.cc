#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/polymer/models/fene_p.h>
#include <oldroyd_spheres/polymer/models/giesekus.h>
#include <oldroyd_spheres/polymer/models/oldroyd_b.h>
#include <oldroyd_spheres/polymer/models/ptt.h>
#include <oldroyd_spheres/polymer/models/saramito.h>

namespace OldroydSpheres::internal
{
  std::unique_ptr<ConstitutiveModel>
  create_model(const Parameters::Fluid       &fluid,
               const std::vector<ModelEntry> &added)
  {
    std::vector<ModelEntry> entries = {
      ModelEntry::of<OldroydB>({"Oldroyd-B", {}}),
      ModelEntry::of<Giesekus>({"Giesekus", {}}),
      ModelEntry::of<FeneP>({"FENE-P", {}}),
      ModelEntry::of<PhanThienTanner>({"PTT", {}})};
    entries.insert(entries.end(), added.begin(), added.end());

    // It came after version 0.1, so an added model may have its name.
    entries.push_back({{"Saramito", {}}, [](const Parameters::Fluid &mode) {
                         return std::make_unique<SaramitoLoops>(mode);
                       }});

    for (const ModelEntry &entry : entries)
      if (entry.declaration.name == fluid.model)
        return entry.create(fluid);
    throw InputError("Fluid/Model: there is no model " + fluid.model + ".");
  }
} // namespace OldroydSpheres::internal
