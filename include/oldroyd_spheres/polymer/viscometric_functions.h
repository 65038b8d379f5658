#pragma once

#include <oldroyd_spheres/polymer/constitutive_model.h>

#include <deal.II/base/tensor.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * A model's stresses in steady simple shear, tabulated from nothing but its
   * relax() and stress(). For Oldroyd-B the values are 1, 1 and 0 at any rate.
   */
  class ViscometricFunctions
  {
  public:
    enum Entry
    {
      viscosity,    ///< eta / eta_p
      first_normal, ///< Psi_1 / (2 eta_p lambda)
      second_normal ///< -Psi_2 / (eta_p lambda)
    };
    using Values = dealii::Tensor<1, 3>;

    explicit ViscometricFunctions(const ConstitutiveModel &model);

    /**
     * The table ends at Wi = 1e4, or where the model has no steady state. The
     * values go on from there as powers of Wi.
     */
    Values
    operator()(double weissenberg_number) const;

    /** The Wi at which no steady state was found, if any. */
    std::optional<double> early_end;

  private:
    std::vector<Values> table;
    Values              exponents;
  };
} // namespace OldroydSpheres::internal
