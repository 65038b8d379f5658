#include <oldroyd_spheres/polymer/steady_state.h>
#include <oldroyd_spheres/polymer/stretching.h>

#include <boost/math/interpolators/cardinal_cubic_b_spline.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** C after long simple shear at each of the given rates. */
    std::vector<Symmetric>
    after_long_shear(const Mode &mode, const std::vector<double> &rates)
    {
      // Marching in time needs nothing more of a model than the run does.
      constexpr int steps_per_relaxation_time = 1000, n_relaxation_times = 40;
      std::vector<double> steps = {mode.relaxation_time /
                                   steps_per_relaxation_time};

      // At a low rate it takes far longer to yield, so long steps come first.
      if (mode.yield_stress > 0)
        steps.insert(steps.begin(), mode.relaxation_time);


      std::vector<Symmetric> result;
      BatchGradients         gradient = {};
      BatchTensors           storage;
      const Tensors          C = storage;
      while (result.size() < rates.size())
        {
          const int n =
            std::min(int(rates.size() - result.size()), NodeBatch::max_length);
          std::copy_n(&rates[result.size()], n, gradient[0][2].begin());
          for (int i = 0; i < n; ++i)
            C.set(i, identity);
          for (const double size : steps)
            {
              const Stretching stretching(mode, {0, size});
              for (int s = 0;
                   s < n_relaxation_times * steps_per_relaxation_time;
                   ++s)
                stretching.apply(gradient, C, n);
            }
          for (int i = 0; i < n; ++i)
            result.push_back(C[i]);
        }
      return result;
    }

    /** Where a rising function reaches @p value, between -bound and bound. */
    template <typename Function>
    double
    invert(const Function &function, const double value, const double bound)
    {
      constexpr int halvings_to_round_off = 60;
      double        low = -bound, high = bound;
      for (int n = 0; n < halvings_to_round_off; ++n)
        {
          const double middle                     = (low + high) / 2;
          (function(middle) < value ? low : high) = middle;
        }
      return (low + high) / 2;
    }

    /** The fluid's steady shear stress as a function of the rate. */
    class FlowCurve
    {
    public:
      FlowCurve(const Modes             &modes,
                const Parameters::Fluid &fluid,
                const double             highest_rate)
        : lowest_rate(highest_rate * std::exp(-spacing * (n_rates - 1)))
      {
        std::vector<double> rates(n_rates),
          viscosities(n_rates, fluid.solvent_viscosity);
        for (int i = 0; i < n_rates; ++i)
          rates[i] = lowest_rate * std::exp(spacing * i);

        for (const Mode &mode : modes)
          {
            const std::vector<Symmetric> C = after_long_shear(mode, rates);
            for (int i = 0; i < n_rates; ++i)
              viscosities[i] += mode.stress_of(C[i]).xz / rates[i];
          }
        viscosity = {viscosities.begin(), viscosities.end(), 0., spacing};
      }

      double
      operator()(const double rate) const
      {
        return rate *
               viscosity(std::log(std::max(std::abs(rate) / lowest_rate, 1.)));
      }

    private:
      static constexpr int    n_rates = 96;
      static constexpr double spacing = 0.15; ///< Of their logarithms.

      double                                                      lowest_rate;
      boost::math::interpolators::cardinal_cubic_b_spline<double> viscosity;
    };

    /** The shear rate on each plane, under a pressure gradient. */
    std::vector<double>
    channel_rates(const Modes             &modes,
                  const Parameters::Fluid &fluid,
                  const UndisturbedFlow   &flow,
                  const int                n_planes)
    {
      // No plane is sheared faster than if the solvent bore all of the stress.
      const double drop         = flow.pressure_gradient * flow.height;
      const double highest_rate = (fluid.viscosity * std::abs(flow.shear_rate) +
                                   std::abs(drop) + yield_stress_of(modes)) /
                                  fluid.solvent_viscosity;
      const FlowCurve stress(modes, fluid, highest_rate);

      std::vector<double> rates(n_planes);
      const auto          find_rates = [&](const double sigma_0) {
        for (int k = 0; k < n_planes; ++k)
          rates[k] = invert(
            stress, sigma_0 + drop * (k / (n_planes - 1.) - 0.5), highest_rate);
      };

      // The grid's balance of forces adds the rates by the trapezoidal rule.
      const auto mean_rate = [&](const double sigma_0) {
        find_rates(sigma_0);
        return std::accumulate(rates.begin(),
                               rates.end(),
                               -(rates.front() + rates.back()) / 2) /
               (n_planes - 1);
      };
      find_rates(invert(mean_rate,
                        flow.shear_rate,
                        std::abs(stress(flow.shear_rate)) + std::abs(drop)));
      return rates;
    }
  } // namespace


  std::vector<std::vector<Symmetric>>
  steady_conformations(const Modes             &modes,
                       const Parameters::Fluid &fluid,
                       const UndisturbedFlow   &flow,
                       const int                n_planes)
  {
    const bool                is_uniform = flow.pressure_gradient == 0;
    const std::vector<double> rates =
      is_uniform ? std::vector{flow.shear_rate} :
                   channel_rates(modes, fluid, flow, n_planes);

    std::vector<std::vector<Symmetric>> conformations;
    for (const Mode &mode : modes)
      {
        std::vector<Symmetric> &C =
          conformations.emplace_back(after_long_shear(mode, rates));
        C.resize(n_planes, Symmetric(C[0]));
      }
    return conformations;
  }
} // namespace OldroydSpheres::internal
