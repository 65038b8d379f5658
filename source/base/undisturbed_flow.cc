#include <oldroyd_spheres/base/undisturbed_flow.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  double
  UndisturbedFlow::lag_slope(const double z) const
  {
    if (lag.empty())
      return 0;

    // Of the parabola through the three nearest planes.
    const double h = plane(1) - plane(0), place = (z - plane(0)) / h;
    const int k = std::clamp(int(std::lround(place)), 1, int(lag.size()) - 2);
    return ((lag[k + 1] - lag[k - 1]) / 2 +
            (place - k) * (lag[k + 1] - 2 * lag[k] + lag[k - 1])) /
           h;
  }


  void
  UndisturbedFlow::hold_back(const unsigned int n_planes)
  {
    lag.assign(n_planes, 0);
    for (unsigned int k = 1; k + 1 < n_planes; ++k)
      lag[k] = -velocity(plane(k));
  }


  void
  UndisturbedFlow::advance_lag(const TimeStep        &step,
                               const double           density,
                               const UndisturbedFlow &now,
                               const UndisturbedFlow &earlier)
  {
    // density d(velocity + lag)/dt = viscosity lag'', by Thomas's algorithm.
    lag.assign(now.lag.size(), 0);
    const BackwardDifference difference(step);
    const double scale = density * std::pow(plane(1) - plane(0), 2) / viscosity;

    std::vector<double> inverse_pivots(lag.size());
    for (unsigned int k = 1; k + 1 < lag.size(); ++k)
      {
        const double z     = plane(k);
        const double known = difference(
          velocity(z),
          now.velocity(z) + now.lag[k],
          earlier.velocity(z) + (earlier.lag.empty() ? 0 : earlier.lag[k]));
        inverse_pivots[k] =
          1 / (2 + scale * difference.of_next - inverse_pivots[k - 1]);
        lag[k] = (lag[k - 1] - scale * known) * inverse_pivots[k];
      }
    for (unsigned int k = lag.size() - 2; k > 0; --k)
      lag[k] += inverse_pivots[k] * lag[k + 1];
  }
} // namespace OldroydSpheres::internal
