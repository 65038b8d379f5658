#include <oldroyd_spheres/coupling/cubed_surface.h>
#include <oldroyd_spheres/coupling/greens_table.h>
#include <oldroyd_spheres/coupling/point_rule.h>

#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    class Published : public PointRule
    {
    public:
      Published(const std::vector<Parameters::Sphere> &spheres,
                const Lattice                         &lattice,
                const double                           spacing)
        : lattice(lattice)
        , spacing(spacing)
      {
        for (const Parameters::Sphere &sphere : spheres)
          {
            const double radius = sphere.radius / lattice.h;
            window_width        = std::max(window_width, int(2 * radius) + 2);
            n_labels            = std::max<unsigned int>(n_labels,
                                              surface(shape_of(sphere)).size());
            table_radius        = std::max(table_radius,
                                    is_factored(shape_of(sphere), lattice.h) ?
                                             radius :
                                             largest_factored_radius);
          }
        n_labels += window_width * window_width * window_width;
      }

      std::vector<SpherePoints>
      place(const Bodies &bodies) override
      {
        std::vector<SpherePoints> all;
        for (const int s : bodies.owned())
          add_interior(bodies[s],
                       all.emplace_back(surface(bodies[s].shape), lattice.h));
        return all;
      }

      unsigned int
      count_surface_points(const Ellipsoid &shape) const override
      {
        return surface(shape).size();
      }

      std::unique_ptr<PointPreconditioner>
      make_preconditioner(const StokesCoefficients &stokes,
                          bool                      is_plain) override;

      /** In cells. */
      std::vector<Vector3>
      surface(const Ellipsoid &shape) const
      {
        const Vector3        in_cells = shape.semi_axes / lattice.h;
        std::vector<Vector3> points   = cubed_ellipsoid(in_cells, spacing);
        for (Vector3 &point : points)
          point = shape.axes * schur_product(point, in_cells);
        return points;
      }

      const Lattice lattice;
      double table_radius = 0; ///< The largest that is factored, in cells.

    private:
      void
      add_interior(const Body &body, SpherePoints &points) const
      {
        const unsigned int n_surface = points.arms.size();
        const Lattice      window{window_width, window_width, 0, 1};
        for_each_node_in_ball(
          lattice,
          body.center,
          body.radius - lattice.h / 2,
          [&](const auto &node) {
            const Vector3 arm = lattice.position(node) - body.center;
            if (body.shape.depth(arm) <
                (0.5 - 2 * Lattice::round_off) * lattice.h)
              return;
            const auto [i, j, k] = node;
            points.interior_nodes.push_back(node);
            points.arms.push_back(arm);
            points.labels.push_back(
              n_surface + window.ordinal(window.wrap({i, j, k % window.nx})));
          });
      }

      const double spacing;

      /** Labels of nodes repeat after so many cells, more than a diameter. */
      int window_width = 0;
    };

    class FactoredPreconditioner : public PointPreconditioner
    {
    public:
      FactoredPreconditioner(const Published          &rule,
                             const StokesCoefficients &stokes,
                             const bool                is_plain)
        : rule(rule)
        , stokes(stokes)
        , is_plain(is_plain)
      {
      }

      Blocks
      blocks(const Bodies                    &bodies,
             const std::vector<SpherePoints> &points) override
      {
        std::map<int, Factored> earlier = std::exchange(factored, {});
        Blocks                  all;
        for (const int s : bodies.owned())
          {
            const SpherePoints &own = points[all.size()];
            factored.insert(earlier.extract(s));
            all.push_back(std::make_shared<SphereBlock>(
              rigid_modes(own.arms),
              is_plain || !is_factored(bodies[s].shape, rule.lattice.h) ?
                plain_solver(3 * own.arms.size(), plain_mobility(stokes.mass)) :
                solver_for(bodies[s], own, factored[s])));
          }
        return all;
      }

    private:
      struct Factored
      {
        Vector3                center;
        Matrix3                axes;
        std::vector<NodeIndex> interior_nodes;
        SphereBlock::Solver    solver;
      };

      /** The @p latest one, which is made anew if the body has moved. */
      SphereBlock::Solver
      solver_for(const Body &body, const SpherePoints &points, Factored &latest)
      {
        // The nodes inside change as a body moves, and the factor with them.
        // Rounding the center lets it outlast short steps, and a resumed run
        // still finds the same one.
        constexpr double places_per_cell = 64;
        Vector3          center = rule.lattice.coordinates(body.center);
        for (unsigned int d = 0; d < 3; ++d)
          center[d] = std::round(places_per_cell * center[d]) / places_per_cell;
        if (latest.solver && latest.center == center &&
            latest.axes == body.shape.axes &&
            latest.interior_nodes == points.interior_nodes)
          return latest.solver;

        std::vector<PointStencil> stencils;
        for (const Vector3 &arm : rule.surface(body.shape))
          stencils.emplace_back(center + arm, /* is_node = */ false);
        for (const auto &[i, j, k] : points.interior_nodes)
          stencils.emplace_back(Vector3({1. * i, 1. * j, 1. * k}),
                                /* is_node = */ true);

        // A diameter, rounded up, and the kernel's two cells at either end.
        if (!table)
          table.emplace(int(2 * rule.table_radius) + 5, stokes);
        latest = {center,
                  body.shape.axes,
                  points.interior_nodes,
                  factored_solver(table->mobility_matrix(stencils))};
        return latest.solver;
      }

      const Published           &rule;
      const StokesCoefficients   stokes;
      const bool                 is_plain;
      std::optional<GreensTable> table;
      std::map<int, Factored>    factored;
    };

    std::unique_ptr<PointPreconditioner>
    Published::make_preconditioner(const StokesCoefficients &stokes,
                                   const bool                is_plain)
    {
      return std::make_unique<FactoredPreconditioner>(*this, stokes, is_plain);
    }
  } // namespace


  std::unique_ptr<PointRule>
  make_published_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        const MethodTraits                    &method)
  {
    return std::make_unique<Published>(spheres, lattice, method.point_spacing);
  }
} // namespace OldroydSpheres::internal
