#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/coupling/wall_markers.h>
#include <oldroyd_spheres/discretization/symbols.h>

#include <algorithm>
#include <map>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * A sheet of force bends a shear flow by |s| / 2 at the distance s, or by
     * 1 / k^2 in each wave. This is how much less it does through two kernels
     * and the grid, if the sheet's normal has this @p angle to the grid.
     */
    double
    depth_in_thick_solid(const double angle)
    {
      // The kernels leave nothing of shorter waves.
      constexpr double shortest = 4 * pi;
      constexpr int    n_waves  = 400;

      double sum = 1 / shortest;
      for (int n = 0; n < n_waves; ++n)
        {
          const double k = shortest * (n + 0.5) / n_waves,
                       y = k * std::cos(angle), z = k * std::sin(angle);
          const double mobility =
            BulkWave(Symbols(0), Symbols(y), Symbols(z), {}).mobility[0][0];
          sum += (1 / (k * k) -
                  mobility *
                    std::pow(kernel_transform(y) * kernel_transform(z), 2)) *
                 shortest / n_waves;
        }
      return sum / pi;
    }

    /** The markers' arc lengths, and the first once more. Each sharp corner has
     * one. */
    std::vector<double>
    knots_on(const Outline &outline, const double spacing)
    {
      // A multiple of four keeps the symmetries of a circle or an ellipse.
      std::vector<double> ends     = outline.sharp_corners();
      const int           multiple = ends.empty() ? 4 : 1;
      ends.resize(std::max<std::size_t>(ends.size(), 1));
      ends.push_back(ends[0] + outline.length());

      std::vector<double> knots = {ends[0]};
      for (unsigned int e = 1; e < ends.size(); ++e)
        {
          const double length = ends[e] - ends[e - 1];
          const int    count =
            multiple *
            std::max(1, int(std::lround(length / spacing / multiple)));
          for (int n = 1; n <= count; ++n)
            knots.push_back(ends[e - 1] + length * n / count);
        }
      return knots;
    }

    /** The place at an arc length, drawn into the solid. */
    Vector3
    drawn_in(const Outline &outline,
             const double   arc,
             const Channel &channel,
             const Lattice &lattice)
    {
      const Vector3 place = outline.place(arc), n = outline.normal(arc);
      const double  to_grid_wall =
        lattice.size()[2] / 2 + std::copysign(1., n[2]) * place[2];
      const double depth =
        channel.is_duct() ?
          wall_depth(n, to_grid_wall / std::abs(n[2]) / lattice.h) :
          wall_depth(n);
      return place - lattice.h * depth * n;
    }

    /** Sums up a hat from its samples. */
    struct Hat
    {
      void
      add(const Vector3     &point,
          const double       weight,
          const unsigned int across,
          const Lattice     &lattice)
      {
        total += weight;
        moment += weight * point;
        const PointStencil stencil(lattice.coordinates(point), false);
        for (int n = 0; n < 16; ++n)
          {
            NodeIndex node = {0, 0, stencil.first[2] + n / 4};
            node[across]   = stencil.first[across] + n % 4;
            if (lattice.is_interior(node[2]))
              weights[{node[2], lattice.wrap(node)[across]}] +=
                weight * stencil.weights[2][n / 4] *
                stencil.weights[across][n % 4];
          }
      }

      double                                total = 0;
      Vector3                               moment;
      std::map<std::pair<int, int>, double> weights;
    };
  } // namespace


  double
  wall_depth(const Vector3 &normal, const double thickness)
  {
    // Between the two, the grid's anisotropy goes as sin^2 of twice the angle.
    static const double square   = depth_in_thick_solid(0),
                        diagonal = depth_in_thick_solid(pi / 4);
    const double z_square        = normal[2] * normal[2];
    const double d0 =
      square + 4 * z_square * (1 - z_square) * (diagonal - square);


    // The solid flows back at d0 times the jump in the shear rate, and that
    // flow falls to zero over t - d. So d = d0 (1 + d / (t - d)).

    return 2 * d0 / (1 + std::sqrt(1 - 4 * d0 / thickness));
  }


  std::vector<WallMarker>
  wall_markers(const Channel &channel, const Lattice &lattice)
  {
    constexpr int samples_between_knots = 8;

    std::vector<WallMarker>    markers;
    const std::vector<Outline> outlines = channel.outlines();
    for (unsigned int o = 0; o < outlines.size(); ++o)
      {
        const std::vector<double> knots =
          knots_on(outlines[o], marker_spacing() * lattice.h);
        std::vector<Hat> hats(knots.size() - 1);
        for (unsigned int m = 0; m < hats.size(); ++m)
          for (int n = 0; n < samples_between_knots; ++n)
            {
              const double t      = (n + 0.5) / samples_between_knots,
                           length = knots[m + 1] - knots[m];
              const Vector3 point =
                drawn_in(outlines[o], knots[m] + t * length, channel, lattice);
              hats[m].add(point, (1 - t) * length, 1 - channel.axis(), lattice);
              hats[(m + 1) % hats.size()].add(
                point, t * length, 1 - channel.axis(), lattice);
            }

        for (unsigned int m = 0; m < hats.size(); ++m)
          {
            const Hat   &hat    = hats[m];
            const double middle = (knots[m] + knots[m + 1]) / 2;
            markers.push_back({o,
                               hat.moment / hat.total,
                               outlines[o].place(middle),
                               outlines[o].normal(middle),
                               {}});
            for (const auto &[node, weight] : hat.weights)
              markers.back().nodes.push_back(
                {node.second, node.first, weight / hat.total});
          }
      }
    return markers;
  }
} // namespace OldroydSpheres::internal
