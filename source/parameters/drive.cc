#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/roots.hpp>
#include <oldroyd_spheres/base/viscosity_law.h>
#include <oldroyd_spheres/parameters/drive.h>
#include <oldroyd_spheres/parameters/geometry.h>

#include <oldroyd_spheres/parameters/numbers.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr const char *rate_key   = "Flow/Shear rate";
    constexpr const char *stress_key = "Flow/Shear stress";
    constexpr const char *strain_key = "Time/End strain";

    using Function = std::function<double(double time)>;

    /** Other ways to drive the flow take the default shear rate away. */
    void
    derive_shear_rate(const Parameters &parameters, Settings &prm)
    {
      const Channel           channel = channel_of(parameters.domain);
      const Parameters::Flow &flow    = parameters.flow;
      const std::string       no_shear =
        "a duct's walls move as one, so they cannot shear the fluid. Remove "
        "this key, and drive the flow by Flow/Flow rate or Flow/Pressure "
        "gradient.";
      if (channel.is_duct() && flow.shear_stress)
        prm.refuse(stress_key, no_shear);
      if (!channel.has_immersed_walls() && !flow.flow_rate &&
          !flow.shear_stress)
        return;

      prm.enter_subsection("Flow");
      if (!prm[rate_key].given)
        prm.set("Shear rate", "0");
      else if (prm.get("Shear rate") != "0" && prm.are_valid({rate_key}) &&
               (channel.is_duct() || flow.shear_stress))
        prm.refuse(
          rate_key,
          channel.is_duct() ?
            no_shear :
            "Flow/Shear stress sets the shear rate too. Remove one of them.");
      prm.leave_subsection();
    }

    /** The steady rate of the fluid alone, with a polymer's viscosity as at
     * rest. */
    Function
    estimated_rate(const Function &stress, const Parameters::Fluid &fluid)
    {
      if (!fluid.viscosity_law)
        return [stress, viscosity = fluid.viscosity](const double t) {
          return stress(t) / viscosity;
        };
      return [stress, law = ViscosityLaw(fluid.viscosity_law)](const double t) {
        return std::copysign(law.rate_at(std::abs(stress(t))), stress(t));
      };
    }

    void
    derive_end(Parameters &parameters, Settings &prm)
    {
      if (prm["Time/End time"].given)
        return prm.refuse(
          "Time/End time",
          "Time/End strain ends the run too. Remove one of them.");
      if (!prm.are_valid({rate_key, stress_key}))
        return;
      const bool has_stress = parameters.flow.shear_stress.has_value();
      if (const std::optional<double> end = time_of_strain(
            parameters.flow.shear_rate, parameters.time.end_strain.value()))
        parameters.time.end = *end;
      else
        prm.refuse(strain_key,
                   std::string("with this ") +
                     (has_stress ? stress_key : rate_key) +
                     ", the walls never shear the fluid so far. Set Time/End "
                     "time in its place.");
    }
  } // namespace

  std::optional<double>
  time_of_strain(const std::function<double(double time)> &rate, double strain)
  {
    const auto strain_between = [&](const double from, const double to) {
      constexpr int    most_halvings = 10;
      constexpr double tolerance     = 1e-10;
      return (to - from) *
             boost::math::quadrature::gauss_kronrod<double, 15>::integrate(
               [&](const double s) {
                 return std::abs(rate(from + s * (to - from)));
               },
               0.,
               1.,
               most_halvings,
               tolerance);
    };
    constexpr double longest = 1e20; // In any units.
    for (double from = 0, to = 1 / longest;
         to < longest && std::isfinite(strain);
         from = std::exchange(to, 2 * to))
      if (const double gain = strain_between(from, to); !(gain >= strain))
        strain -= gain;
      else
        {
          const double time =
            boost::math::tools::bisect(
              [&](const double t) { return strain_between(from, t) - strain; },
              from,
              to,
              boost::math::tools::eps_tolerance<double>())
              .second;
          return to_number(brief(time, 12)); // Without the round-off.
        }
    return std::nullopt;
  }

  void
  derive_drive(Parameters &parameters, Settings &prm)
  {
    Parameters::Flow &flow = parameters.flow;
    if (flow.flow_rate && !prm.is_default("Flow/Pressure gradient"))
      prm.refuse(
        "Flow/Pressure gradient",
        "Flow/Flow rate sets the pressure gradient too. Remove one of them.");
    derive_shear_rate(parameters, prm);
    if (flow.shear_stress)
      flow.shear_rate = estimated_rate(*flow.shear_stress, parameters.fluid);
    if (parameters.time.end_strain)
      derive_end(parameters, prm);
  }
} // namespace OldroydSpheres::internal
