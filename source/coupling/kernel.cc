#include <oldroyd_spheres/coupling/kernel.h>

#include <boost/math/quadrature/gauss.hpp>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The integral of kernel(s) times an even function. */
    template <typename Function>
    double
    kernel_integral(const Function &f)
    {
      // The kernel is even, and smooth between the integers.
      return 2 * boost::math::quadrature::gauss<double, 7>::integrate(
                   [&](const double s) {
                     return kernel(s) * f(s) + kernel(s + 1) * f(s + 1);
                   },
                   0.,
                   1.);
    }
  } // namespace


  double
  kernel_variance()
  {
    return kernel_integral([](const double s) { return s * s; });
  }


  double
  kernel_transform(const double k)
  {
    return kernel_integral([k](const double s) { return std::cos(k * s); });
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
