#pragma once

#include <oldroyd_spheres/polymer/models.h>

namespace OldroydSpheres::internal
{
  /** One relaxation mode. The polymer's stress is the sum over its modes. */
  struct Mode
  {
    /** eta_p / lambda, the unit of the model's stress. */
    double
    modulus() const
    {
      return viscosity / relaxation_time;
    }

    Symmetric
    stress_of(Symmetric C) const;

    double relaxation_time;
    double viscosity;

    /** The paper's own update is for this model alone. */
    bool is_oldroyd_b;

    std::shared_ptr<const ConstitutiveModel> model;

    double yield_stress = 0;
  };

  using Modes = std::vector<Mode>;

  /** That of all together. */
  double
  yield_stress_of(const Modes &modes);

  /** None for a Newtonian fluid. */
  Modes
  create_modes(const Parameters::Fluid       &fluid,
               const std::vector<ModelEntry> &added);
} // namespace OldroydSpheres::internal
