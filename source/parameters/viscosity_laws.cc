#include <cmath>
#include <oldroyd_spheres/parameters/viscosity_laws.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    double
    carreau(const double rate, const Parameters::Fluid &fluid)
    {
      const auto  &constants   = fluid.constants;
      const double a           = constants.at("Yasuda exponent"),
                   n           = constants.at("Power-law index"),
                   at_infinity = constants.at("Infinite-shear viscosity"),
                   x           = constants.at("Time constant") * rate;

      // (1 + x^a)^((n - 1) / a), with the larger term taken out lest it
      // overflow.
      const double larger = std::max(1., x);
      const double thinning =
        std::pow(larger, n - 1) *
        std::pow(1 + std::pow(std::min(1., x) / larger, a), (n - 1) / a);
      return at_infinity + (fluid.viscosity - at_infinity) * thinning;
    }

    double
    power_law(const double rate, const Parameters::Fluid &fluid)
    {
      return fluid.constants.at("Consistency") *
             std::pow(rate, fluid.constants.at("Power-law index") - 1);
    }

    double
    herschel_bulkley(const double rate, const Parameters::Fluid &fluid)
    {
      return fluid.constants.at("Yield stress") / rate + power_law(rate, fluid);
    }

    double
    bingham(const double rate, const Parameters::Fluid &fluid)
    {
      return fluid.constants.at("Yield stress") / rate +
             fluid.constants.at("Consistency");
    }
  } // namespace

  std::map<std::string, ModelDeclaration::Viscosity>
  known_viscosity_laws()
  {
    return {{"Carreau", carreau},
            {"Herschel-Bulkley", herschel_bulkley},
            {"Bingham", bingham},
            {"power law", power_law}};
  }
} // namespace OldroydSpheres::internal
