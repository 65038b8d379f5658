#include <oldroyd_spheres/coupling/cubed_surface.h>
#include <oldroyd_spheres/coupling/greens_table.h>
#include <oldroyd_spheres/coupling/point_rules.h>
#include <oldroyd_spheres/coupling/shell.h>

#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Points on the real surface, and the nodes at least h / 2 inside. */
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
            largest_radius      = std::max(largest_radius, radius);
            most_surface_points =
              std::max(most_surface_points, shell(shape_of(sphere)).size());
            table_radius = std::max(table_radius,
                                    is_factored(shape_of(sphere), lattice.h) ?
                                      radius :
                                      largest_factored_radius);
          }
      }

      SpherePoints
      points(const Body &sphere) override
      {
        const Ellipsoid    shape     = sphere.shape;
        SpherePoints       points    = on_surface(shell(shape), lattice.h);
        const unsigned int n_surface = points.arms.size();
        const Lattice      window{window_width(), window_width(), 0, 1};
        for_each_node_in_ball(
          lattice,
          sphere.center,
          sphere.radius - lattice.h / 2,
          [&](const auto &node) {
            const Vector3 arm = lattice.position(node) - sphere.center;
            if (shape.depth(arm) < (0.5 - 2e-9) * lattice.h)
              return;
            const auto [i, j, k] = node;
            points.interior_nodes.push_back(node);
            points.arms.push_back(arm);
            points.labels.push_back(
              n_surface + window.ordinal(window.wrap({i, j, k % window.nx})));
          });
        return points;
      }

      unsigned int
      count_surface_points(const Parameters::Sphere &sphere) const override
      {
        return shell(shape_of(sphere)).size();
      }

      unsigned int
      n_labels() const override
      {
        return most_surface_points +
               window_width() * window_width() * window_width();
      }

      void
      keep_only(const Bodies &spheres) override
      {
        for (auto entry = factored.begin(); entry != factored.end();)
          entry = spheres.partition->owns(entry->first) ? std::next(entry) :
                                                          factored.erase(entry);
      }

      void
      set_mass_coefficient(const double new_mass_coefficient) override
      {
        if (std::exchange(mass_coefficient, new_mass_coefficient) ==
            new_mass_coefficient)
          return;
        table.reset();
        factored.clear();
      }

      std::shared_ptr<const SphereBlock>
      block(const unsigned int  number,
            const Body         &sphere,
            const SpherePoints &points) override
      {
        const Ellipsoid shape = sphere.shape;
        if (!is_factored(shape, lattice.h))
          return plain_block(sphere, points);

        // The nodes inside change as a sphere moves, and the factor with them.
        // Rounding the center lets it outlast short steps, and a resumed run
        // still finds the same one.
        Vector3 center = lattice.coordinates(sphere.center);
        for (unsigned int d = 0; d < 3; ++d)
          center[d] = std::round(64 * center[d]) / 64;

        Factored &latest = factored[number];
        if (!latest.solver || latest.center != center ||
            latest.axes != shape.axes ||
            latest.interior_nodes != points.interior_nodes)
          latest = {center,
                    shape.axes,
                    points.interior_nodes,
                    factor(center, shape, points)};
        return std::make_shared<SphereBlock>(rigid_modes(points.arms),
                                             latest.solver);
      }

      std::shared_ptr<const SphereBlock>
      plain_block(const Body &, const SpherePoints &points) override
      {
        return std::make_shared<SphereBlock>(
          rigid_modes(points.arms),
          plain_solver(3 * points.arms.size(),
                       plain_mobility_with(mass_coefficient)));
      }

      std::unique_ptr<GridResistance>
      grid_resistance() const override
      {
        return nullptr;
      }

    private:
      struct Factored
      {
        Vector3                center;
        Matrix3                axes;
        std::vector<NodeIndex> interior_nodes;
        SphereBlock::Solver    solver;
      };

      /** Labels of nodes repeat after so many cells, more than a diameter. */
      int
      window_width() const
      {
        return int(2 * largest_radius) + 2;
      }

      SphereBlock::Solver
      factor(const Vector3      &center,
             const Ellipsoid    &shape,
             const SpherePoints &points)
      {
        std::vector<PointStencil> stencils;
        for (const Vector3 &arm : shell(shape))
          stencils.emplace_back(center + arm, /* is_node = */ false);
        for (const auto &[i, j, k] : points.interior_nodes)
          stencils.emplace_back(Vector3({1. * i, 1. * j, 1. * k}),
                                /* is_node = */ true);

        if (!table)
          table.emplace(int(2 * table_radius) + 5, mass_coefficient);
        return factored_solver(table->mobility_matrix(stencils));
      }

      std::vector<Vector3>
      shell(const Ellipsoid &shape) const
      {
        const Vector3        in_cells = shape.semi_axes / lattice.h;
        std::vector<Vector3> points   = cubed_ellipsoid(in_cells, spacing);
        for (Vector3 &point : points)
          point = shape.axes * schur_product(point, in_cells);
        return points;
      }

      Lattice     lattice;
      double      spacing;
      double      largest_radius = 0, table_radius = 0; ///< In cells.
      std::size_t most_surface_points = 0;

      double                           mass_coefficient = 0;
      std::optional<GreensTable>       table;
      std::map<unsigned int, Factored> factored;
    };
  } // namespace


  std::unique_ptr<PointRule>
  make_published_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        const double                           spacing)
  {
    return std::make_unique<Published>(spheres, lattice, spacing);
  }
} // namespace OldroydSpheres::internal
