#include <oldroyd_spheres/coupling/gap_modes.h>
#include <oldroyd_spheres/coupling/point_rules.h>
#include <oldroyd_spheres/coupling/shell_resistance.h>

#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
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
      points(const Body &sphere) override
      {
        SpherePoints points = on_surface(shell(sphere.radius).points, h);
        points.layers       = {{sphere.radius - points.arms[0].norm(), 1}};
        return points;
      }

      unsigned int
      count_surface_points(const Parameters::Sphere &sphere) const override
      {
        return Shell::count_points(sphere.radius / h, spacing);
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
        for (const Body &sphere : spheres.values)
          {
            shells.insert(old_shells.extract(sphere.radius));
            blocks.insert(old_blocks.extract(sphere.radius));
          }
      }

      void
      set_mass_coefficient(const double new_mass_coefficient) override
      {
        if (std::exchange(mass_coefficient, new_mass_coefficient) ==
            new_mass_coefficient)
          return;
        shifted   = BulkMobility(2 * largest_radius, mass_coefficient);
        gap_modes = GapModes(largest_radius, mass_coefficient);
        blocks.clear();
      }

      std::shared_ptr<const SphereBlock>
      block(unsigned int,
            const Body         &sphere,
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
      pair_modes(const Bodies &spheres, const NearPair &pair) override
      {
        std::vector<PairMode> modes;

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
      plain_block(const Body &sphere, const SpherePoints &points) override
      {
        const DenseMatrix &basis = shell(sphere.radius).basis;
        return std::make_shared<SphereBlock>(
          rigid_modes(points.arms),
          confined_solver(
            diagonal_matrix(basis.m(), plain_mobility_with(mass_coefficient)),
            basis));
      }

      std::unique_ptr<GridResistance>
      grid_resistance() const override
      {
        return std::make_unique<ShellResistance>(largest_radius, spacing);
      }

      double
      size_error(const Body &sphere) const override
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
      double       mass_coefficient = 0;
      BulkMobility mobility, shifted;
      GapModes     gap_modes;

      std::map<double, Shell>                        shells;
      std::map<double, std::shared_ptr<SphereBlock>> blocks;
    };


  } // namespace


  std::unique_ptr<PointRule>
  make_true_size_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        const double                           spacing)
  {
    // An ellipsoid's lubrication starts from the sphere of its least radius.
    double largest_radius = 0;
    for (const Parameters::Sphere &sphere : spheres)
      largest_radius =
        std::max(largest_radius, shape_of(sphere).least_radius() / lattice.h);
    return std::make_unique<TrueSize>(lattice, largest_radius, spacing);
  }
} // namespace OldroydSpheres::internal
