#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/spheres/neighbor_search.h>
#include <oldroyd_spheres/spheres/random_orientations.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A body that fits in none of so many orientations has no room. */
    constexpr int most_orientations = 10000;

    /** Shoemake's uniform quaternion. */
    Quaternion
    draw_orientation(std::mt19937_64 &engine)
    {
      const double share = (1 + uniform(engine)) / 2;
      const double first = pi * uniform(engine), second = pi * uniform(engine);
      const double a = std::sqrt(share), b = std::sqrt(1 - share);
      return {a * std::cos(first),
              a * std::sin(first),
              b * std::cos(second),
              b * std::sin(second)};
    }

    /** The walls and the neighbors of one body. */
    struct Surroundings
    {
      /** The narrowest gap, or any that is below the @p floor. */
      double
      gap_of(const Solid &body, const double floor) const
      {
        double least = body.shape.largest_radius();
        for (const auto &wall : enclosure.walls)
          least = std::min(least, wall->gap_to(body).width);
        for (auto other = neighbors.begin();
             other != neighbors.end() && least >= floor;
             ++other)
          least =
            std::min(least,
                     narrowest_gap(other->shape,
                                   body.shape,
                                   periodic_separation(
                                     other->center, body.center, enclosure.box),
                                   enclosure.box,
                                   least)
                       .width);
        return least;
      }

      /** Whether the body overlaps a neighbor, however the two are turned. */
      bool
      is_hopeless(const Parameters::Sphere &body) const
      {
        return std::any_of(
          neighbors.begin(), neighbors.end(), [&](const Solid &other) {
            return periodic_separation(other.center, body.center, enclosure.box)
                     .norm() <
                   other.shape.least_radius() + shape_of(body).least_radius();
          });
      }

      const Enclosure   &enclosure;
      std::vector<Solid> neighbors = {};
    };

    /** Returns the gap of the first draw that is clear, or else of the best. */
    double
    redraw(Parameters::Sphere &body,
           const Surroundings &surroundings,
           double              gap,
           const double        roughness,
           std::mt19937_64    &engine)
    {
      const double wanted =
        std::max(roughness, random_clearance * shape_of(body).least_radius());
      for (int n = 0; n < most_orientations && gap < wanted; ++n)
        {
          const Quaternion trial = draw_orientation(engine);
          if (const double width = surroundings.gap_of(
                {body.center, Ellipsoid(body.semi_axes.value(), trial)}, gap);
              width > gap)
            {
              gap                      = width;
              body.initial_orientation = trial;
            }
        }
      return gap;
    }
  } // namespace


  double
  room_for(const Ellipsoid &shape, const double height, const double roughness)
  {
    return height / 2 - shape.reach(Vector3({0, 0, 1}))[2] -
           std::max(random_clearance * shape.least_radius(), roughness);
  }


  void
  turn_at_random(Parameters::Sphere &sphere,
                 const double        height,
                 std::mt19937_64    &engine)
  {
    for (int attempt = 0; attempt < most_orientations; ++attempt)
      {
        sphere.initial_orientation = draw_orientation(engine);

        // No orientation helps a body that is too thick.
        const Ellipsoid shape = shape_of(sphere);
        if (room_for(shape, height, 0) > 0 || 2 * shape.least_radius() > height)
          return;
      }
  }


  void
  turn_to_fit(std::vector<Parameters::Sphere> &bodies,
              const std::size_t                count,
              const std::vector<bool>         &may_turn,
              const Enclosure                 &enclosure,
              const double                     roughness,
              std::mt19937_64                 &engine)
  {
    if (std::count(may_turn.begin(), may_turn.begin() + count, true) == 0)
      return;
    const NeighborSearch search(
      std::vector(bodies.begin(), bodies.begin() + count), enclosure.box);

    // A body may find no room until its neighbors have turned too.
    constexpr int n_passes = 5, most_failures = 200;
    for (int pass = 0, n_failures = 0; pass < n_passes; ++pass)
      for (std::size_t i = 0; i < count; ++i)
        {
          StopRequest::throw_if_signaled();
          if (!may_turn[i])
            continue;
          Parameters::Sphere &body         = bodies[i];
          Surroundings        surroundings = {enclosure};
          for (const auto &[j, image] :
               search.near(body.center, body.radius + roughness))
            if (j != i)
              surroundings.neighbors.push_back(
                {bodies[j].center, shape_of(bodies[j])});

          const double gap =
            surroundings.gap_of({body.center, shape_of(body)}, -body.radius);
          if (gap >= roughness)
            continue;
          if (surroundings.is_hopeless(body) ||
              (redraw(body, surroundings, gap, roughness, engine) < roughness &&
               ++n_failures == most_failures))
            return;
        }
  }
} // namespace OldroydSpheres::internal
