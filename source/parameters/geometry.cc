#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/values.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  Parameters::Domain
  read_domain(Settings &settings)
  {
    const std::string size_key  = "Domain/Size";
    const std::string cells_key = "Domain/Cells across the gap";

    Parameters::Domain domain;
    domain.size         = read_vector(settings, size_key);
    const double across = read_number(settings, cells_key);
    const double h = domain.cell_size = domain.size[2] / across;
    if (std::isnan(h))
      return domain;

    if (h < 1 / limits::magnitude)
      {
        settings.refuse(size_key,
                        "the cells are smaller than the limit of " +
                          brief(1 / limits::magnitude) +
                          ". Use a smaller unit of length.");
        return domain;
      }
    if (std::fmod(across, 2) != 0)
      {
        settings.refuse(
          cells_key,
          brief(across) +
            " is odd, but a pressure cell spans two velocity cells. Use " +
            brief(across - 1) + " or " + brief(across + 1) + ".");
        return domain;
      }

    domain.cells[2] = static_cast<int>(across);
    for (unsigned int d = 0; d < 2; ++d)
      {
        const double      count = domain.size[d] / h;
        const double      even  = 2 * std::round(count / 2);
        const std::string fact  = std::string("the edge along ") + "xy"[d] +
                                 " holds " + brief(count, 8) +
                                 " cells of size " + brief(h);

        if (even > limits::cells_along_edge)
          settings.refuse(size_key,
                          fact + ", beyond the limit of " +
                            brief(limits::cells_along_edge) +
                            ". Shorten it or use fewer cells.");
        else if (even < 4 || std::abs(count - even) > 1e-6 * even)
          {
            const double below = std::max(4., 2 * std::floor(count / 2));
            settings.refuse(
              size_key,
              fact + ", but needs an even number, at least 4. Make it " +
                brief(below * h, 8) + " or " + brief((below + 2) * h, 8) +
                ", or change Domain/Cells across the gap.");
          }
        else
          {
            // 0.666667 stands for 2/3, and the cells must be exact cubes.
            domain.cells[d] = static_cast<int>(even);
            if (std::abs(count - even) > 1e-15 * even)
              domain.size[d] = even * h;
          }
      }
    return domain;
  }
} // namespace OldroydSpheres::internal
