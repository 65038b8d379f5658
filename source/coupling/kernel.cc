#include <oldroyd_spheres/coupling/kernel.h>

#include <boost/math/quadrature/gauss.hpp>

namespace OldroydSpheres::internal
{
  double
  kernel_transform(const double k)
  {
    // The kernel is even, and smooth between the integers.
    return 2 * boost::math::quadrature::gauss<double, 7>::integrate(
                 [k](const double s) {
                   return kernel(s) * std::cos(k * s) +
                          kernel(s + 1) * std::cos(k * (s + 1));
                 },
                 0.,
                 1.);
  }


  PointStencil::PointStencil(const Vector3 &coordinates, const bool is_node)
    : width(is_node ? 1 : 4)
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (is_node)
        {
          first[d]      = int(std::lround(coordinates[d]));
          weights[d][0] = 1;
        }
      else
        {
          first[d] = int(std::floor(coordinates[d])) - 1;
          for (int i = 0; i < 4; ++i)
            weights[d][i] = kernel(first[d] + i - coordinates[d]);
        }
  }
} // namespace OldroydSpheres::internal
