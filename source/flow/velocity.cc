#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/flow/velocity.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  Disturbance::Disturbance(const NodeMap &nodes)
    : nodes(nodes)
    , means(nodes.lattice().nz + 1)
    , maxima(3 * means.size())
  {
    nodes.initialize(field);
  }


  void
  Disturbance::update()
  {
    update_ghosts(field);

    const Lattice &lattice = nodes.lattice();
    std::fill(means.begin(), means.end(), 0);
    std::fill(maxima.begin(), maxima.end(), 0);
    for (const Segment &segment : nodes.owned_segments())
      {
        const auto u   = values_of(std::as_const(field), segment.offset);
        double     sum = 0, x = 0, y = 0, z = 0;
#pragma omp simd reduction(+ : sum) reduction(max : x, y, z)
        for (int i = 0; i < segment.length; ++i)
          {
            const double a = std::abs(u[0][i]), b = std::abs(u[1][i]),
                         c = std::abs(u[2][i]);
            sum += u[0][i];
            x = a > x ? a : x;
            y = b > y ? b : y;
            z = c > z ? c : z;
          }
        const std::size_t k = segment.first[2];
        means[k] += sum / lattice.nx / lattice.ny;
        maxima[3 * k]     = std::max(maxima[3 * k], x);
        maxima[3 * k + 1] = std::max(maxima[3 * k + 1], y);
        maxima[3 * k + 2] = std::max(maxima[3 * k + 2], z);
      }
    sum_over_ranks(means, nodes.communicator());
    combine_over_ranks(maxima, MPI_MAX, nodes.communicator());

    if (!std::isfinite(flow_rate()))
      throw StepError("The velocity is no longer finite. Lower Time/Step, and "
                      "check the expressions in Flow.");
  }


  double
  Disturbance::flow_rate() const
  {
    const Lattice &lattice = nodes.lattice();
    return std::accumulate(means.begin(), means.end(), 0.) * lattice.h *
           lattice.size()[1];
  }


  double
  Disturbance::wall_slope() const
  {
    const Lattice &lattice = nodes.lattice();
    return (means[1] - means[lattice.nz - 1]) / (2 * lattice.h);
  }


  double
  Disturbance::transport_speed(const UndisturbedFlow &flow) const
  {
    const auto power = [](const double speed) {
      return std::cbrt(speed * speed);
    };

    double largest = 0;
    for (std::size_t k = 0; k < means.size(); ++k)
      largest =
        std::max(largest,
                 power(maxima[3 * k] +
                       std::abs(flow.couette(nodes.lattice().height(int(k))))) +
                   power(maxima[3 * k + 1]) + power(maxima[3 * k + 2]));
    return std::pow(largest, 1.5);
  }


  void
  Disturbance::swap(Disturbance &other)
  {
    swap_fields(field, other.field);
    means.swap(other.means);
    maxima.swap(other.maxima);
  }
} // namespace OldroydSpheres::internal
