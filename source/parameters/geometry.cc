#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/neighbor_search.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/values.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Sphere = Parameters::Sphere;

    /** The relative slack that lets a value sit exactly on its bound. */
    constexpr double round_off = 1e-12;
  } // namespace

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

  void
  check_radii(const std::vector<Sphere> &spheres,
              const Parameters::Domain  &domain,
              const Settings            &settings)
  {
    if (spheres.empty())
      return;

    const auto [smallest, largest] = std::minmax_element(
      spheres.begin(), spheres.end(), [](const Sphere &a, const Sphere &b) {
        return a.radius < b.radius;
      });
    const double h = domain.cell_size;

    if (const double a = smallest->radius; a < 1.5 * h * (1 - round_off))
      settings.refuse(
        "Spheres/Radii",
        "the radius " + brief(a) + " of sphere " +
          std::to_string(smallest - spheres.begin()) + " spans " +
          brief(a / h) +
          " cells, but needs 1.5. Enlarge it, or raise Domain/Cells across the "
          "gap to at least " +
          brief(2 * std::ceil(0.75 * domain.size[2] / a * (1 - round_off))) +
          ".");

    const double needed = 2 * largest->radius + 4 * h;
    for (unsigned int d = 0; d < 2; ++d)
      if (domain.size[d] < needed * (1 - round_off))
        settings.refuse(
          "Domain/Size",
          std::string("the edge along ") + "xy"[d] +
            " is too short for a sphere of radius " + brief(largest->radius) +
            " and its periodic image. Make it at least " + brief(needed) +
            ", a diameter and four cells, or shrink the sphere.");
  }

  void
  check_positions(const std::vector<Sphere>      &spheres,
                  const std::vector<std::string> &origins,
                  const Vector3                  &box,
                  Problems                       &problems)
  {
    const NeighborSearch search(spheres, box);
    const std::size_t    problems_before = problems.count();

    for (std::size_t i = 0; i < spheres.size(); ++i)
      {
        const Vector3    &center = spheres[i].center;
        const double      a      = spheres[i].radius;
        const std::string name   = "sphere " + std::to_string(i);

        if (const double top = std::abs(center[2]) + a;
            top - box[2] / 2 > round_off * a)
          problems.add(
            origins[i],
            name + " reaches z = " + brief(std::copysign(top, center[2])) +
              ", past the wall at z = " +
              brief(std::copysign(box[2] / 2, center[2])) + " by " +
              brief(top - box[2] / 2) + ". Move it or enlarge Domain/Size.");

        if (std::max(std::abs(center[0]) / box[0],
                     std::abs(center[1]) / box[1]) >
            limits::periods_from_origin)
          {
            problems.add(origins[i],
                         name + " is more than " +
                           brief(limits::periods_from_origin) +
                           " box lengths away, where round-off blurs its "
                           "position. Move it nearer.");
            continue;
          }

        for (const std::size_t j : search.near(center, a))
          {
            const Sphere &other = spheres[j];
            const Vector3 separation =
              periodic_separation(other.center, center, box);
            const double overlap = a + other.radius - separation.norm();
            if (j < i && overlap > round_off * std::min(a, other.radius))
              {
                const bool is_image = separation != center - other.center;
                problems.add(origins[i],
                             name + " overlaps " +
                               (is_image ? "a periodic image of " : "") +
                               "sphere " + std::to_string(j) + " by " +
                               brief(overlap) +
                               ". Move them apart or reduce their radii.");
                break;
              }
          }

        // If all spheres overlap each other, going on takes quadratic time.
        if (problems.count() > problems_before + limits::reported_problems)
          return;
      }
  }

  void
  check_roughness(std::vector<Sphere> spheres,
                  const std::size_t   n_placed,
                  const Parameters   &parameters,
                  const Settings     &settings)
  {
    const std::string key       = "Spheres/Roughness";
    const double      roughness = parameters.roughness;
    const Vector3    &box       = parameters.domain.size;
    if (!(roughness > 0))
      return;

    for (const Sphere &sphere : spheres)
      if (roughness >= sphere.radius)
        return settings.refuse(
          key,
          "this is a length, and must be below the radius " +
            brief(sphere.radius) + ". Lower it.");

    const auto is_refused =
      [&](const std::size_t i, const std::string &other, const double gap) {
        if (roughness - gap <= round_off * spheres[i].radius)
          return false;
        settings.refuse(key,
                        "sphere " + std::to_string(i) + " starts only " +
                          brief(std::max(gap, 0.)) + " from " + other +
                          ". Lower the roughness, or move the sphere.");
        return true;
      };

    spheres.resize(n_placed);
    const NeighborSearch search(spheres, box);
    for (std::size_t i = 0; i < n_placed; ++i)
      {
        const Vector3 &center = spheres[i].center;
        const double   a      = spheres[i].radius;
        if (is_refused(i, "a wall", box[2] / 2 - std::abs(center[2]) - a))
          return;
        for (const std::size_t j : search.near(center, a + roughness))
          if (j < i &&
              is_refused(
                i,
                "sphere " + std::to_string(j),
                periodic_separation(spheres[j].center, center, box).norm() - a -
                  spheres[j].radius))
            return;
      }
  }
} // namespace OldroydSpheres::internal
