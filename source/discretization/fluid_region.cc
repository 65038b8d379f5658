#include <oldroyd_spheres/discretization/fluid_region.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    double
    share_around(const Vector3 &node, const double h, const Channel &channel)
    {
      if (const double clearance = channel.clearance(node);
          std::abs(clearance) > h)
        return clearance > 0 ? 1 : 0;

      // The wall is taken as straight within each of n x n parts.
      constexpr int n   = 16;
      double        sum = 0;
      for (int a = 0; a < n; ++a)
        for (int b = 0; b < n; ++b)
          {
            Vector3 point = node;
            point[1 - channel.axis()] += h * ((a + 0.5) / n - 0.5);
            point[2] += h * ((b + 0.5) / n - 0.5);
            sum += std::clamp(0.5 + channel.clearance(point) * n / h, 0., 1.);
          }
      return sum / (n * n);
    }
  } // namespace


  FluidRegion::FluidRegion(Channel walls, const Lattice &lattice)
    : channel(std::move(walls))
    , n_cells(1. * lattice.nx * lattice.ny * lattice.nz)
    , width(channel.is_duct() ? lattice.ny : lattice.nx)
  {
    if (!channel.has_immersed_walls())
      return;

    double sum = 0;
    for (int k = 0; k <= lattice.nz; ++k)
      for (int a = 0; a < width; ++a)
        {
          shares.push_back(
            share_around(lattice.position({a, a, k}), lattice.h, channel));
          sum += shares.back() / (lattice.is_interior(k) ? 1 : 2);
        }
    n_cells *= sum / width / lattice.nz;
  }


  double
  FluidRegion::sum(const NodeIndex    &first,
                   const double *const values,
                   const int           n) const
  {
    double total = 0;
    if (channel.cylinders.empty())
      {
#pragma omp simd reduction(+ : total)
        for (int i = 0; i < n; ++i)
          total += values[i];
        return share(first) * total;
      }

    const double *const weights = &shares[place_of(first)];
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < n; ++i)
      total += weights[i] * values[i];
    return total;
  }
} // namespace OldroydSpheres::internal
