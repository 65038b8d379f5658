#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/flow/velocity.h>

#include <deal.II/base/array_view.h>


namespace OldroydSpheres::internal
{
  Disturbance::Disturbance(const NodeLayout &layout, const bool has_inertia)
    : layout(layout)
    , has_inertia(has_inertia)
    , means(layout)
    , advection(layout)
    , maxima(3UL * (layout.lattice.nz + 1))
  {
    layout.initialize(field);
  }


  void
  Disturbance::update()
  {


    const Lattice &lattice = layout.lattice;
    std::fill(means.values.begin(), means.values.end(), 0);
    std::fill(maxima.begin(), maxima.end(), 0);
    for (const Segment &row : layout.interior_rows)
      {
        const auto u   = values_of(std::as_const(field), row.offset);
        double     sum = 0, x = 0, y = 0, z = 0;
#pragma omp simd reduction(+ : sum) reduction(max : x, y, z)
        for (int i = 0; i < row.length; ++i)
          {
            const double a = std::abs(u[0][i]), b = std::abs(u[1][i]),
                         c = std::abs(u[2][i]);
            sum += u[0][i];
            x = a > x ? a : x;
            y = b > y ? b : y;
            z = c > z ? c : z;
          }
        for (ScalarField &component : field)
          layout.pad(component.begin() + row.offset);

        const std::size_t k = row.first[2];
        means[row.first] += sum / lattice.nx / means.n_sharing();
        maxima[3 * k]     = std::max(maxima[3 * k], x);
        maxima[3 * k + 1] = std::max(maxima[3 * k + 1], y);
        maxima[3 * k + 2] = std::max(maxima[3 * k + 2], z);
      }
    layout.exchange_ghosts(field);
    sum_over_ranks(means.values, layout.communicator);
    combine_over_ranks(maxima, MPI_MAX, layout.communicator);

    if (!std::isfinite(flow_rate()))
      throw StepError("The velocity is no longer finite. Lower Time/Step, and "
                      "check the expressions in Flow.");

    advection = means;
    for (int k = 0; k <= lattice.nz && !layout.region.channel.cylinders.empty();
         ++k)
      advection[{0, 0, k}] = -walls.couette(lattice.height(k));
    if (has_inertia)
      measure_fluctuations();
  }


  void
  Disturbance::measure_fluctuations()
  {
    std::vector<double> shares(layout.lattice.nx, 1);
    double              xx = 0, yy = 0, zz = 0, xz = 0, speed = 0;
    for (const Segment &row : layout.interior_rows)
      {
        const auto   u    = values_of(std::as_const(field), row.offset);
        const double mean = means[row.first], carried = advection[row.first];
        for (int i = 0;
             i < row.length && layout.region.channel.has_immersed_walls();
             ++i)
          shares[i] = layout.region.share({i, row.first[1], row.first[2]});
#pragma omp simd reduction(+ : xx, yy, zz, xz) reduction(max : speed)
        for (int i = 0; i < row.length; ++i)
          {
            const double x = u[0][i] - mean, y = u[1][i], z = u[2][i];
            const double sum =
              std::abs(u[0][i] - carried) + std::abs(y) + std::abs(z);
            xx += shares[i] * x * x;
            yy += shares[i] * y * y;
            zz += shares[i] * z * z;
            xz += shares[i] * x * z;
            speed = sum > speed ? sum : speed;
          }
      }

    fluctuations = {Matrix3({{xx, 0, xz}, {0, yy, 0}, {xz, 0, zz}}) /
                      layout.region.n_cells,
                    over_ranks(MPI_MAX, speed, layout.communicator)};
    dealii::ArrayView<double> entries(&fluctuations.mean_square[0][0], 9);
    sum_over_ranks(entries, layout.communicator);
  }


  double
  Disturbance::flow_rate() const
  {
    const Lattice &lattice = layout.lattice;
    double         sum     = 0;
    for (int k = 1; k < lattice.nz; ++k)
      for (int j = 0; j < means.width; ++j)
        sum += layout.region.driven_share({0, j, k}) * means[{0, j, k}];
    return sum * means.n_sharing() * lattice.h * lattice.h;
  }


  Vector3
  Disturbance::slip_of(const Vector3 &velocity, const Vector3 &place) const
  {
    return velocity -
           Vector3({walls.couette(place[2]) + means.at(place), 0, 0});
  }


  double
  Disturbance::wall_slope() const
  {
    const Lattice &lattice = layout.lattice;
    return (means[{0, 0, 1}] - means[{0, 0, lattice.nz - 1}]) / (2 * lattice.h);
  }


  double
  Disturbance::transport_speed(const UndisturbedFlow &flow) const
  {
    const auto power = [](const double speed) {
      return std::cbrt(speed * speed);
    };

    double largest = 0;
    for (std::size_t k = 0; k < maxima.size() / 3; ++k)
      largest =
        std::max(largest,
                 power(maxima[3 * k] +
                       std::abs(flow.couette(layout.lattice.height(int(k))))) +
                   power(maxima[3 * k + 1]) + power(maxima[3 * k + 2]));
    return std::pow(largest, 1.5);
  }


  void
  Disturbance::swap(Disturbance &other)
  {
    swap_fields(field, other.field);
    std::swap(means, other.means);
    std::swap(advection, other.advection);
    wall_multipliers.swap(other.wall_multipliers);
    maxima.swap(other.maxima);
    std::swap(walls, other.walls);
    std::swap(fluctuations, other.fluctuations);
  }
} // namespace OldroydSpheres::internal
