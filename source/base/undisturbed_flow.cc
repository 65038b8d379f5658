#include <oldroyd_spheres/base/undisturbed_flow.h>

#include <algorithm>
#include <numeric>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The sum of part(unit flow) times the size of its cause. */
    template <typename Part>
    auto
    superpose(const UndisturbedFlow &flow,
              const double           gradient,
              const Part            &part)
    {
      return flow.shear_rate * part(flow.units->of_shear_rate) +
             gradient / flow.viscosity *
               part(flow.units->of_pressure_gradient) +
             flow.mean_velocity * part(flow.units->of_mean_velocity);
    }

    /** Solve diagonal x_k - x_(k-1) - x_(k+1) = f_k by Thomas's algorithm. Both
     * ends are zero. */
    std::vector<double>
    solve_across_gap(const double diagonal, std::vector<double> f)
    {
      std::vector<double> inverse_pivots(f.size());
      f.front() = f.back() = 0;
      for (unsigned int k = 1; k + 1 < f.size(); ++k)
        {
          inverse_pivots[k] = 1 / (diagonal - inverse_pivots[k - 1]);
          f[k]              = (f[k - 1] + f[k]) * inverse_pivots[k];
        }
      for (unsigned int k = f.size() - 2; k > 0; --k)
        f[k] += inverse_pivots[k] * f[k + 1];
      return f;
    }
  } // namespace


  Vector3
  UndisturbedFlow::velocity_at(const Vector3 &point) const
  {
    if (!units)
      return Vector3({velocity(point[2]), 0, 0});
    return superpose(*this, pressure_gradient, [&](const PlanarFlow &unit) {
      return unit.velocity(point);
    });
  }


  Matrix3
  UndisturbedFlow::gradient_at(const Vector3 &point) const
  {
    if (!units)
      return Matrix3({{0, 0, slope(point[2])}, {0, 0, 0}, {0, 0, 0}});
    return superpose(*this, pressure_gradient, [&](const PlanarFlow &unit) {
      return unit.gradient(point);
    });
  }


  Matrix3
  UndisturbedFlow::strain_at(const Vector3                &point,
                             const std::optional<Vector3> &normal) const
  {
    Matrix3 L;
    if (units)
      L = superpose(
        *this, pressure_gradient - gradient_lag, [&](const PlanarFlow &unit) {
          return normal ? unit.gradient_at_wall(point, *normal) :
                          unit.gradient(point);
        });
    else
      L[0][2] = slope(point[2]) + lag_slope(point[2]);
    return (L + transpose(L)) / 2;
  }


  double
  UndisturbedFlow::gradient_for(const double flow_rate) const
  {
    if (!units)
      return 12 * viscosity / (height * height) *
             (mean_velocity - flow_rate / (width * height));

    const double of_walls = superpose(
      *this, 0, [](const PlanarFlow &unit) { return unit.flow_rate; });
    return viscosity * (flow_rate - of_walls) /
           units->of_pressure_gradient.flow_rate;
  }


  double
  UndisturbedFlow::highest_rate() const
  {
    if (!units)
      return std::abs(shear_rate) +
             std::abs(pressure_gradient) * height / (2 * viscosity);
    return std::abs(shear_rate) * units->of_shear_rate.highest_rate +
           std::abs(pressure_gradient) / viscosity *
             units->of_pressure_gradient.highest_rate +
           std::abs(mean_velocity) * units->of_mean_velocity.highest_rate;
  }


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
    // density d(velocity + lag)/dt = viscosity lag''
    lag.assign(now.lag.size(), 0);
    const BackwardDifference difference(step);
    const double scale = density * std::pow(plane(1) - plane(0), 2) / viscosity;


    for (unsigned int k = 1; k + 1 < lag.size(); ++k)
      {
        const double z     = plane(k);
        const double known = difference(
          velocity(z),
          now.velocity(z) + now.lag[k],
          earlier.velocity(z) + (earlier.lag.empty() ? 0 : earlier.lag[k]));
        lag[k] = -scale * known;
      }
    const double diagonal = 2 + scale * difference.of_next;
    lag                   = solve_across_gap(diagonal, lag);
    if (!set_flow_rate)
      return;

    // A pump adds the uniform force that leaves the lag no flow rate.
    const std::vector<double> pumped =
      solve_across_gap(diagonal, std::vector<double>(lag.size(), 1));
    const double force = -std::accumulate(lag.begin(), lag.end(), 0.) /
                         std::accumulate(pumped.begin(), pumped.end(), 0.);
    for (unsigned int k = 0; k < lag.size(); ++k)
      lag[k] += force * pumped[k];
  }
} // namespace OldroydSpheres::internal
