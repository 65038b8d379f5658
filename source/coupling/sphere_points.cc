#include <oldroyd_spheres/coupling/greens_table.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/shell_resistance.h>
#include <oldroyd_spheres/coupling/sphere_points.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    std::vector<Vector3>
    scaled(std::vector<Vector3> points, const double factor)
    {
      for (Vector3 &point : points)
        point *= factor;
      return points;
    }

    /** Surface points only, drawn inward so that the sphere has its real size.
     */
    class TrueSize : public PointRule
    {
    public:
      TrueSize(const double h,
               const double largest_radius,
               const double spacing)
        : h(h)
        , largest_radius(largest_radius)
        , spacing(spacing)
        , mobility(2 * largest_radius)
      {
      }

      SpherePoints
      points(const Sphere &sphere) override
      {
        return {scaled(shell(sphere.radius).points, h), {}};
      }

      std::shared_ptr<const SphereBlock>
      block(unsigned int,
            const Sphere       &sphere,
            const SpherePoints &points) override
      {
        std::shared_ptr<SphereBlock> &block = blocks[sphere.radius];
        if (!block)
          block = std::make_shared<SphereBlock>(
            rigid_modes(points.arms),
            mobility_matrix(shell(sphere.radius).points, std::cref(mobility)),
            shell(sphere.radius).basis);
        return block;
      }

      std::shared_ptr<const SphereBlock>
      plain_block(const Sphere &sphere, const SpherePoints &points) override
      {
        const DenseMatrix &basis = shell(sphere.radius).basis;
        return std::make_shared<SphereBlock>(
          rigid_modes(points.arms),
          diagonal_matrix(basis.m(), SphereBlock::plain_mobility),
          basis);
      }

      std::unique_ptr<GridResistance>
      grid_resistance() const override
      {
        return std::make_unique<ShellResistance>(largest_radius, spacing);
      }

    private:
      const Shell &
      shell(const double radius)
      {
        return shells.try_emplace(radius, radius / h, spacing, mobility)
          .first->second;
      }

      double       h;
      double       largest_radius;
      double       spacing;
      BulkMobility mobility;

      std::map<double, Shell>                        shells;
      std::map<double, std::shared_ptr<SphereBlock>> blocks;
    };


    /** Points on the real surface, and the nodes at least h / 2 inside. */
    class Published : public PointRule
    {
    public:
      Published(const Lattice &lattice, double largest_radius, double spacing)
        : lattice(lattice)
        , largest_radius(largest_radius)
        , spacing(spacing)
      {
      }

      SpherePoints
      points(const Sphere &sphere) override
      {
        SpherePoints points{scaled(shell(sphere), lattice.h), {}};
        for_each_node_in_ball(lattice,
                              sphere.center,
                              sphere.radius - lattice.h / 2,
                              [&](const auto &node) {
                                points.interior_nodes.push_back(node);
                                points.arms.push_back(lattice.position(node) -
                                                      sphere.center);
                              });
        return points;
      }

      std::shared_ptr<const SphereBlock>
      block(const unsigned int  number,
            const Sphere       &sphere,
            const SpherePoints &points) override
      {
        if (sphere.radius / lattice.h > largest_factored_radius)
          return plain_block(sphere, points);

        // The nodes inside change as a sphere moves, and the block with them.
        // Only a sphere that stays in place, up to round-off, can keep it.
        const Vector3 center = lattice.coordinates(sphere.center);
        Latest       &latest = latest_blocks[number];
        if (latest.block && latest.interior_nodes == points.interior_nodes &&
            (latest.center - center).norm() < 1e-12)
          return latest.block;

        std::vector<PointStencil> stencils;
        for (unsigned int p = 0; p < points.arms.size(); ++p)
          stencils.emplace_back(center + points.arms[p] / lattice.h,
                                p >= points.n_surface_points());
        if (!table)
          table.emplace(
            int(2 * std::min(largest_radius, largest_factored_radius)) + 5);
        latest = {
          center,
          points.interior_nodes,
          std::make_shared<SphereBlock>(rigid_modes(points.arms),
                                        table->mobility_matrix(stencils))};
        return latest.block;
      }

      std::shared_ptr<const SphereBlock>
      plain_block(const Sphere &, const SpherePoints &points) override
      {
        return std::make_shared<SphereBlock>(rigid_modes(points.arms));
      }

      std::unique_ptr<GridResistance>
      grid_resistance() const override
      {
        return nullptr;
      }

    private:
      struct Latest
      {
        Vector3                            center;
        std::vector<NodeIndex>             interior_nodes;
        std::shared_ptr<const SphereBlock> block;
      };

      std::vector<Vector3>
      shell(const Sphere &sphere) const
      {
        return cubed_sphere(sphere.radius / lattice.h, spacing);
      }

      Lattice lattice;
      double  largest_radius;
      double  spacing;

      std::optional<GreensTable>     table;
      std::map<unsigned int, Latest> latest_blocks;
    };
  } // namespace


  double
  PointRule::point_spacing(const Parameters::Method &method)
  {
    return method.point_spacing.value_or(
      method.coupling == Parameters::Method::Coupling::published ? 1.7 : 1.5);
  }


  std::unique_ptr<PointRule>
  PointRule::create(const Parameters &parameters, const Lattice &lattice)
  {
    double largest_radius = 0;
    for (const Parameters::Sphere &sphere : parameters.spheres)
      largest_radius = std::max(largest_radius, sphere.radius / lattice.h);

    const double spacing = point_spacing(parameters.method);
    if (parameters.method.coupling == Parameters::Method::Coupling::published)
      return std::make_unique<Published>(lattice, largest_radius, spacing);
    return std::make_unique<TrueSize>(lattice.h, largest_radius, spacing);
  }
} // namespace OldroydSpheres::internal
