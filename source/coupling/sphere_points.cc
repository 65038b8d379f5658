#include <oldroyd_spheres/coupling/gap_modes.h>
#include <oldroyd_spheres/coupling/greens_table.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/shell_resistance.h>
#include <oldroyd_spheres/coupling/sphere_points.h>
#include <utility>

#include <numeric>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** @p points are in cells. */
    SpherePoints
    on_surface(const std::vector<Vector3> &points, const double h)
    {
      SpherePoints result{points, {}, std::vector<unsigned int>(points.size())};
      for (Vector3 &arm : result.arms)
        arm *= h;
      std::iota(result.labels.begin(), result.labels.end(), 0);
      return result;
    }

    double
    shifted_plain_mobility(const double shift)
    {
      return 1 / (1 / plain_mobility + shift);
    }

    /** Surface points only, drawn inward to give the sphere its real size. */
    class TrueSize : public PointRule
    {
    public:
      TrueSize(const Lattice &lattice,
               const double   largest_radius,
               const double   spacing)
        : h(lattice.h)
        , box(lattice.size())
        , largest_radius(largest_radius)
        , spacing(spacing)
        , mobility(2 * largest_radius)
        , shifted(mobility)
        , gap_modes(largest_radius)
      {
      }

      SpherePoints
      points(const Sphere &sphere) override
      {
        return on_surface(shell(sphere.radius).points, h);
      }

      unsigned int
      count_surface_points(const double radius) const override
      {
        return Shell::count_points(radius / h, spacing);
      }

      unsigned int
      n_labels() const override
      {
        return Shell::count_points(largest_radius, spacing);
      }

      void
      keep_only(const Bodies &spheres) override
      {
        // A shell is costly to make, and a sphere that has just left may
        // return.
        if (shells.size() < 2 * spheres.values.size() + 8)
          return;
        auto old_shells = std::exchange(shells, {});
        auto old_blocks = std::exchange(blocks, {});
        for (const Sphere &sphere : spheres.values)
          {
            shells.insert(old_shells.extract(sphere.radius));
            blocks.insert(old_blocks.extract(sphere.radius));
          }
      }

      void
      set_shift(const double new_shift) override
      {
        if (std::exchange(shift, new_shift) == new_shift)
          return;
        shifted   = BulkMobility(2 * largest_radius, shift);
        gap_modes = GapModes(largest_radius, shift);
        blocks.clear();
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
            confined_solver(
              mobility_matrix(shell(sphere.radius).points, std::cref(shifted)),
              shell(sphere.radius).basis));
        return block;
      }

      std::vector<PairMode>
      pair_modes(const Bodies &spheres) override
      {
        std::vector<PairMode> modes;
        for (const NearPair &pair :
             find_near_pairs(spheres, box, GapModes::range * h))
          for (auto &[on_first, on_second] : gap_modes(
                 pair.has_wall() ? nullptr : &shell(spheres[pair.first].radius),
                 shell(spheres[pair.second].radius),
                 pair.separation(spheres, box) / h))
            {
              auto &sides = modes.emplace_back().sides;
              if (!pair.has_wall())
                sides.push_back(side(spheres, pair.first, std::move(on_first)));
              sides.push_back(side(spheres, pair.second, std::move(on_second)));
            }
        return modes;
      }

      std::shared_ptr<const SphereBlock>
      plain_block(const Sphere &sphere, const SpherePoints &points) override
      {
        const DenseMatrix &basis = shell(sphere.radius).basis;
        return std::make_shared<SphereBlock>(
          rigid_modes(points.arms),
          confined_solver(
            diagonal_matrix(basis.m(), shifted_plain_mobility(shift)), basis));
      }

      std::unique_ptr<GridResistance>
      grid_resistance() const override
      {
        return std::make_unique<ShellResistance>(largest_radius, spacing);
      }

      double
      size_error(const Sphere &sphere) const override
      {
        return shells.at(sphere.radius).size_error;
      }

    private:
      PairMode::Side
      side(const Bodies &spheres, const int s, PointVector multipliers)
      {
        Vector6        load;
        const Vector3 *force = multipliers.vectors();
        for (const Vector3 &point : shell(spheres[s].radius).points)
          {
            load += join(*force, cross_product_3d(h * point, *force));
            ++force;
          }
        return {s, std::move(multipliers), load};
      }

      const Shell &
      shell(const double radius)
      {
        return shells.try_emplace(radius, radius / h, spacing, mobility)
          .first->second;
      }

      double       h;
      Vector3      box;
      double       largest_radius;
      double       spacing;
      double       shift = 0;
      BulkMobility mobility, shifted;
      GapModes     gap_modes;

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
        SpherePoints       points    = on_surface(shell(sphere), lattice.h);
        const unsigned int n_surface = points.arms.size();
        const Lattice      window{window_width(), window_width(), 0, 1};
        for_each_node_in_ball(
          lattice,
          sphere.center,
          sphere.radius - lattice.h / 2,
          [&](const auto &node) {
            const auto [i, j, k] = node;
            points.interior_nodes.push_back(node);
            points.arms.push_back(lattice.position(node) - sphere.center);
            points.labels.push_back(
              n_surface + window.ordinal(window.wrap({i, j, k % window.nx})));
          });
        return points;
      }

      unsigned int
      count_surface_points(const double radius) const override
      {
        return cubed_sphere(radius / lattice.h, spacing).size();
      }

      unsigned int
      n_labels() const override
      {
        return cubed_sphere(largest_radius, spacing).size() +
               window_width() * window_width() * window_width();
      }

      void
      keep_only(const Bodies &spheres) override
      {
        for (auto entry = factored.begin(); entry != factored.end();)
          entry = spheres.roster->owns(entry->first) ? std::next(entry) :
                                                       factored.erase(entry);
      }

      void
      set_shift(const double new_shift) override
      {
        if (std::exchange(shift, new_shift) == new_shift)
          return;
        table.reset();
        factored.clear();
      }

      std::shared_ptr<const SphereBlock>
      block(const unsigned int  number,
            const Sphere       &sphere,
            const SpherePoints &points) override
      {
        if (sphere.radius / lattice.h > largest_factored_radius)
          return plain_block(sphere, points);

        // The nodes inside change as a sphere moves, and the factor with them.
        // Rounding the center lets it outlast short steps, and a resumed run
        // still finds the same one.
        Vector3 center = lattice.coordinates(sphere.center);
        for (unsigned int d = 0; d < 3; ++d)
          center[d] = std::round(64 * center[d]) / 64;

        Factored &latest = factored[number];
        if (!latest.solver || latest.center != center ||
            latest.interior_nodes != points.interior_nodes)
          latest = {
            center, points.interior_nodes, factor(center, sphere, points)};
        return std::make_shared<SphereBlock>(rigid_modes(points.arms),
                                             latest.solver);
      }

      std::shared_ptr<const SphereBlock>
      plain_block(const Sphere &, const SpherePoints &points) override
      {
        return std::make_shared<SphereBlock>(
          rigid_modes(points.arms),
          plain_solver(3 * points.arms.size(), shifted_plain_mobility(shift)));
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
             const Sphere       &sphere,
             const SpherePoints &points)
      {
        std::vector<PointStencil> stencils;
        for (const Vector3 &arm : shell(sphere))
          stencils.emplace_back(center + arm, /* is_node = */ false);
        for (const auto &[i, j, k] : points.interior_nodes)
          stencils.emplace_back(Vector3({1. * i, 1. * j, 1. * k}),
                                /* is_node = */ true);

        if (!table)
          table.emplace(
            int(2 * std::min(largest_radius, largest_factored_radius)) + 5,
            shift);
        return factored_solver(table->mobility_matrix(stencils));
      }

      std::vector<Vector3>
      shell(const Sphere &sphere) const
      {
        return cubed_sphere(sphere.radius / lattice.h, spacing);
      }

      Lattice lattice;
      double  largest_radius;
      double  spacing;

      double                           shift = 0;
      std::optional<GreensTable>       table;
      std::map<unsigned int, Factored> factored;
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
    return std::make_unique<TrueSize>(lattice, largest_radius, spacing);
  }
} // namespace OldroydSpheres::internal
