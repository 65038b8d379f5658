#pragma once

// Ducts and cylinders: their gaps, their shares of the grid, and R.

#include <oldroyd_spheres/flow/immersed_walls.h>
#include <oldroyd_spheres/spheres/enclosure.h>

#include "tools.h"

/** A corner juts into it. */
inline Channel
l_shaped_duct()
{
  Channel channel{Vector3({3, 4, 4})};
  for (const auto &[y, z] : std::vector<std::array<double, 2>>{
         {2, -2}, {2, 0.3}, {0.2, 0.3}, {0.2, 2}, {-2, 2}, {-2, -2}})
    channel.corners.emplace_back(Vector3({0, y, z}));
  return channel;
}

inline std::map<std::string, Channel>
walled_channels()
{
  return {{"L-shaped duct", l_shaped_duct()},
          {"ellipse", {Vector3({3, 4, 2.5}), true}},
          {"cylinders",
           {Vector3({4, 3, 4}),
            false,
            {},
            {{Vector3({1.7, 0, 0.4}), 0.8}, {Vector3({-0.3, 0, -0.7}), 0.6}}}}};
}

/** The least distance between many points of the body and of the walls, seen
 * along their axis. */
inline double
gap_by_points(const Solid &body, const Channel &channel)
{
  constexpr int        n_points = 600;
  std::vector<Vector3> rim;
  for (int n = 0; n < n_points; ++n)
    {
      Vector3 normal({0, 0, std::sin(2 * pi * n / n_points)});
      normal[1 - channel.axis()] = std::cos(2 * pi * n / n_points);
      rim.push_back(body.center + body.shape.reach(normal));
      rim.back()[channel.axis()] = 0;
    }

  double least = std::numeric_limits<double>::infinity();
  for (const Outline &outline : channel.outlines(360))
    for (const Vector3 &point : rim)
      for (unsigned int n = 0; n < outline.corners.size(); ++n)
        {
          const Vector3 &a = outline.corners[n];
          least =
            std::min(least,
                     distance_to_edge(
                       a + periodic_separation(a, point, channel.periods()),
                       a,
                       outline.corners[(n + 1) % outline.corners.size()]));
        }
  return least;
}

inline void
test_gaps_to_walls()
{
  Random random(28);
  for (const auto &[name, channel] : walled_channels())
    {
      const Enclosure enclosure(channel, 0.1);
      double          error = 0;
      for (int n = 0; n < 30;)
        {
          const Vector3 axis = random.direction();
          const Solid   body = {
              2 * random.vector(),
              Ellipsoid(Vector3({0.6, 0.2, 0.35}),
                      {0.6, 0.8 * axis[0], 0.8 * axis[1], 0.8 * axis[2]})};
          const double gap =
            enclosure.nearest_immersed_wall(body)->gap_to(body).width;
          if (channel.clearance(body.center) < 0 || gap < 0.02)
            continue;
          error = std::max(error, std::abs(gap - gap_by_points(body, channel)));
          ++n;
        }
      check_close(
        "An ellipsoid's gap less that between points, " + name, error, 0, 5e-4);
    }
}

inline void
test_films_count_once()
{
  const auto n_films = [](const Channel &channel, const Solid &body) {
    double sum = 0;
    for (const auto &wall : Enclosure(channel, 0.1).walls)
      sum += wall->gap_to(body).width < 0.3 ? wall->film_share(body) : 0;
    return sum;
  };
  const Channel pipe{Vector3({3, 4, 4}), true};
  const Channel polygon{pipe.size, false, pipe.outlines(64)[0].corners};

  double in_pipe = 0, in_polygon = 0, around_corner = 0;
  for (int n = 0; n < 256; ++n)
    {
      const Vector3 outward(
        {0, std::cos(pi * n / 128), std::sin(pi * n / 128)});
      const Solid near_wall = {1.59 * outward, Ellipsoid(0.4)};
      in_pipe = std::max(in_pipe, std::abs(n_films(pipe, near_wall) - 1));
      in_polygon =
        std::max(in_polygon, std::abs(n_films(polygon, near_wall) - 1));
      if (const Solid body = {Vector3({0, 0.2, 0.3}) + 0.5 * outward,
                              Ellipsoid(0.4)};
          l_shaped_duct().clearance(body.center) > 0.4)
        around_corner =
          std::max(around_corner, std::abs(n_films(l_shaped_duct(), body) - 1));
    }
  check_close("Films less one, around a pipe", in_pipe, 0, 1e-3);
  check_close("Films less one, around a polygon of 64 edges", in_polygon, 0, 0);
  check_close(
    "Films less one, around a corner that juts out", around_corner, 0, 0);
  check_close(
    "Films in a hollow corner",
    n_films(l_shaped_duct(), {Vector3({0, -1.5, -1.55}), Ellipsoid(0.4)}),
    2,
    0);
  check_close(
    "Films on a pipe's axis", n_films(pipe, {{}, Ellipsoid(1.9)}), 0, 1e-12);
}

inline void
test_immersed_walls()
{
  for (const auto &[name, channel] : walled_channels())
    {
      const int        margin = channel.is_duct() ? 6 : 0;
      const Vector3    cells  = 4 * channel.size;
      const NodeLayout grid(
        {int(cells[0]), int(cells[1]) + margin, int(cells[2]) + margin, 0.25},
        MPI_COMM_WORLD,
        channel);
      check_close("The nodes' fluid over the channel's volume, " + name,
                  grid.region.n_cells / 64 / channel.volume(),
                  1,
                  2e-4);

      const ImmersedWalls walls(grid);
      Random              random(own_rank(MPI_COMM_WORLD));
      PointVector         mu(walls.size());
      for (double &entry : mu)
        entry = random.between(-1, 1);
      VectorField u = vector_field_of(grid,
                                      [&](auto &) { return random.vector(); }),
                  force;
      grid.initialize(force);
      walls.add_forces(mu, force);

      const double on_grid =
        force[0] * u[0] + force[1] * u[1] + force[2] * u[2];
      check_close(
        "mu . R u over u . R^T mu, " + name,
        over_ranks(MPI_SUM, mu * walls.interpolate(u), MPI_COMM_WORLD) /
          on_grid,
        1,
        1e-10);
    }
}
