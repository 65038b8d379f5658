#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/sphere_set.h>
#include <oldroyd_spheres/spheres/enclosure.h>
#include <oldroyd_spheres/spheres/initial_checks.h>
#include <oldroyd_spheres/spheres/neighbor_search.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Spheres = std::vector<Parameters::Sphere>;

    /** The relative slack that lets a value sit exactly on its bound. */
    constexpr double round_off = 1e-12;

    std::string
    name(const std::size_t sphere)
    {
      return "sphere " + std::to_string(sphere);
    }

    constexpr const char *slit_wall = "a wall";

    /** Its name and its gap, which is negative if the body crosses it. */
    std::pair<std::string, double>
    nearest_wall(const Solid &body, const Enclosure &enclosure)
    {
      const Channel &channel = enclosure.channel;
      const double   to_slit = channel.size[2] / 2 - std::abs(body.center[2]) -
                             body.shape.reach(Vector3({0, 0, 1}))[2];
      const FixedSurface *const wall = enclosure.nearest_immersed_wall(body);
      if (wall == nullptr)
        return {slit_wall, to_slit};

      const double clearance = channel.clearance(body.center);
      const double gap       = clearance > 0 ? wall->gap_to(body).width :
                                               clearance - body.shape.least_radius();
      if (channel.is_duct())
        return {"the duct's wall", gap};
      if (to_slit < gap)
        return {slit_wall, to_slit};
      return {"cylinder " + std::to_string(wall->outline.value()), gap};
    }

    /** The rest of the message about a body that crosses a wall. */
    std::string
    crossing_of(const std::string &wall,
                const double       gap,
                const Vector3     &center,
                const Vector3     &box)
    {
      if (wall != slit_wall)
        return " reaches into " + wall + " by " + brief(-gap) +
               ". Move it, or make it smaller.";
      return " reaches z = " +
             brief(std::copysign(box[2] / 2 - gap, center[2])) +
             ", past the wall at z = " +
             brief(std::copysign(box[2] / 2, center[2])) + " by " +
             brief(-gap) + ". Move it or enlarge Domain/Size.";
    }
  } // namespace

  void
  check_radii(const Spheres    &spheres,
              const Parameters &parameters,
              Settings         &prm)
  {
    if (spheres.empty())
      return;

    const auto smallest =
      std::min_element(spheres.begin(), spheres.end(), [](auto &a, auto &b) {
        return shape_of(a).least_radius() < shape_of(b).least_radius();
      });
    const auto largest =
      std::max_element(spheres.begin(), spheres.end(), [](auto &a, auto &b) {
        return a.radius < b.radius;
      });
    const Vector3 &box = parameters.domain.size;
    const double   h   = parameters.domain.cell_size;
    const double   a   = shape_of(*smallest).least_radius();

    if (a < limits::least_radius * h * (1 - round_off))
      prm.refuse(
        smallest->semi_axes && prm.is_default("Spheres/Semi-axes") ?
          "Spheres/File" :
          key_of_sizes(prm),
        (smallest->semi_axes ? "the semi-axis " : "the radius ") + brief(a) +
          " of " + name(smallest - spheres.begin()) + " spans " + brief(a / h) +
          " cells, but needs 1.5. Enlarge it, or raise Domain/Cells across the "
          "gap to at least " +
          brief(2 * std::ceil(0.75 * box[2] / a * (1 - round_off))) + ".");
    else if (parameters.roughness >= a)
      prm.refuse("Spheres/Roughness",
                 "this is a length, and must be below the radius " + brief(a) +
                   ". Lower it.");

    if (parameters.method.coupling == Parameters::Method::Coupling::true_size &&
        parameters.method.point_spacing > 2 &&
        std::any_of(spheres.begin(), spheres.end(), [](auto &body) {
          return body.semi_axes;
        }))
      prm.refuse("Method/Point spacing",
                 "ellipsoids need a spacing of at most 2 cells to get their "
                 "true size. Lower it, or write auto.");

    const double       needed = 2 * largest->radius + 4 * h;
    const unsigned int n_periods =
      channel_of(parameters.domain).is_duct() ? 1 : 2;
    for (unsigned int d = 0; d < n_periods; ++d)
      if (box[d] < needed * (1 - round_off))
        prm.refuse(
          "Domain/Size",
          std::string("the edge along ") + "xy"[d] + " is too short for " +
            (largest->semi_axes ? "an ellipsoid of semi-axis " :
                                  "a sphere of radius ") +
            brief(largest->radius) +
            " and its periodic image. Make it at least " + brief(needed) +
            ", a diameter and four cells, or shrink the sphere.");
  }

  bool
  check_distances(const std::vector<Vector3>     &centers,
                  const std::vector<std::string> &origins,
                  const Vector3                  &box,
                  Problems                       &problems)
  {
    const std::size_t problems_before = problems.count();
    for (std::size_t i = 0; i < centers.size(); ++i)
      if (std::max(std::abs(centers[i][0]) / box[0],
                   std::abs(centers[i][1]) / box[1]) >
          limits::periods_from_origin)
        problems.add(origins[i],
                     name(i) + " is more than " +
                       brief(limits::periods_from_origin) +
                       " box lengths away, where round-off blurs its "
                       "position. Move it nearer.");
    return problems.count() == problems_before;
  }

  void
  check_positions(const Spheres                  &spheres,
                  const std::vector<std::string> &origins,
                  const Parameters               &parameters,
                  Settings                       &prm)
  {
    const Enclosure   enclosure(parameters.domain);
    const Vector3    &box             = enclosure.box;
    Problems         &problems        = prm.problems;
    const std::size_t problems_before = problems.count();

    // The search would go through every period that a sphere covers, and
    // check_radii() refuses these anyway.
    const bool can_search =
      std::all_of(spheres.begin(), spheres.end(), [&](const auto &sphere) {
        return sphere.radius < std::min(box[0], box[1]);
      });
    const NeighborSearch search(can_search ? spheres : Spheres(), box);

    // The first gap that is too narrow for the roughness, if nothing is worse.
    std::string too_rough;

    for (std::size_t i = 0; i < spheres.size(); ++i)
      {
        const Vector3  &center    = spheres[i].center;
        const Ellipsoid shape     = shape_of(spheres[i]);
        const double    a         = spheres[i].radius;
        const double    roughness = std::min(parameters.roughness, a);

        const auto note_gap = [&](const double gap, const std::string &other) {
          if (too_rough.empty() && roughness - gap > round_off * a)
            too_rough = name(i) + " starts only " + brief(std::max(gap, 0.)) +
                        " from " + other +
                        ". Lower the roughness, or move the sphere.";
        };

        const auto [wall, gap] = nearest_wall({center, shape}, enclosure);
        if (gap < -round_off * a)
          problems.add(origins[i],
                       name(i) + crossing_of(wall, gap, center, box));
        note_gap(gap, wall);

        for (const auto &neighbor :
             search.near(center, can_search ? a + roughness : 0))
          if (const std::size_t j = neighbor.sphere; j < i)
            {
              const Parameters::Sphere &other = spheres[j];
              const Vector3             separation =
                periodic_separation(other.center, center, box);
              const double overlap =
                -narrowest_gap(
                   shape_of(other), shape, separation, box, roughness)
                   .width;
              if (overlap > round_off * std::min(a, other.radius))
                {
                  const bool is_image = separation != center - other.center;
                  problems.add(origins[i],
                               name(i) + " overlaps " +
                                 (is_image ? "a periodic image of " : "") +
                                 name(j) + " by " + brief(overlap) +
                                 ". Move them apart or reduce their radii.");
                  break;
                }
              note_gap(-overlap, name(j));
            }

        // If all spheres overlap each other, going on takes quadratic time.
        if (problems.count() > limits::reported_problems)
          return;
      }

    if (!too_rough.empty() && problems.count() == problems_before &&
        prm.are_valid({"Spheres/Roughness"}))
      prm.refuse("Spheres/Roughness", too_rough);
  }
} // namespace OldroydSpheres::internal
