#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/ellipsoid_shell.h>
#include <oldroyd_spheres/coupling/point_rules.h>

#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * Gives each ellipsoid a shell that turns with it, and passes spheres on.
     * So the rule for spheres knows nothing of other shapes.
     */
    class WithEllipsoids : public PointRule
    {
    public:
      WithEllipsoids(std::unique_ptr<PointRule>             for_spheres,
                     const std::vector<Parameters::Sphere> &spheres,
                     const double                           h,
                     const double                           spacing)
        : for_spheres(std::move(for_spheres))
        , h(h)
        , spacing(spacing)
        , retraction(Retraction::calibrated(spacing))
      {
        for (const Parameters::Sphere &sphere : spheres)
          {
            largest_radius = std::max(largest_radius, sphere.radius / h);
            most_points    = std::max(
              most_points, WithEllipsoids::count_surface_points(sphere));
          }
      }

      SpherePoints
      points(const Body &sphere) override
      {
        if (sphere.shape.is_round())
          return for_spheres->points(sphere);
        const EllipsoidShell &shell  = kept_for(sphere).shell;
        SpherePoints          points = on_surface(shell.points, h);
        for (const auto &[depth, weight] : shell.layers)
          points.layers.push_back({depth * h, weight});

        const Matrix3 axes = sphere.shape.axes;
        for (Vector3 &arm : points.arms)
          arm = axes * arm;
        return points;
      }

      unsigned int
      count_surface_points(const Parameters::Sphere &sphere) const override
      {
        return sphere.semi_axes ?
                 EllipsoidShell::count_points(*sphere.semi_axes / h, spacing) :
                 for_spheres->count_surface_points(sphere);
      }

      unsigned int
      n_labels() const override
      {
        return most_points;
      }

      void
      keep_only(const Bodies &spheres) override
      {
        for_spheres->keep_only(spheres);
        if (kept.size() < 2 * spheres.owned().size() + 8)
          return;
        auto old = std::exchange(kept, {});
        for (const int s : spheres.owned())
          kept.insert(old.extract(key_of(spheres[s])));
      }

      void
      set_mass_coefficient(const double new_mass_coefficient) override
      {
        for_spheres->set_mass_coefficient(new_mass_coefficient);
        if (std::exchange(mass_coefficient, new_mass_coefficient) ==
            new_mass_coefficient)
          return;
        mobility.reset();
        for (auto &[key, entry] : kept)
          entry.reduced = entry.reduced_plain = nullptr;
      }

      std::shared_ptr<const SphereBlock>
      block(const unsigned int  number,
            const Body         &sphere,
            const SpherePoints &points) override
      {
        if (sphere.shape.is_round())
          return for_spheres->block(number, sphere, points);
        if (!mobility)
          mobility.emplace(2 * largest_radius, mass_coefficient);
        return turned_block(sphere,
                            points,
                            kept_for(sphere).reduced,
                            std::cref(mobility.value()));
      }

      /** Ellipsoids have none, and take more iterations in a narrow gap. */
      std::vector<PairMode>
      pair_modes(const Bodies &spheres, const NearPair &pair) override
      {
        if (!spheres[pair.second].shape.is_round() ||
            (!pair.has_wall() && !spheres[pair.first].shape.is_round()))
          return {};
        return for_spheres->pair_modes(spheres, pair);
      }

      std::shared_ptr<const SphereBlock>
      plain_block(const Body &sphere, const SpherePoints &points) override
      {
        if (sphere.shape.is_round())
          return for_spheres->plain_block(sphere, points);
        const auto diagonal = [this](const Vector3 &target,
                                     const Vector3 &source) {
          return (target == source ? plain_mobility_with(mass_coefficient) :
                                     0) *
                 unit_matrix();
        };
        return turned_block(
          sphere, points, kept_for(sphere).reduced_plain, diagonal);
      }

      std::unique_ptr<GridResistance>
      grid_resistance() const override
      {
        return for_spheres->grid_resistance();
      }

      double
      size_error(const Body &sphere) const override
      {
        return !sphere.shape.is_round() ? 0 : for_spheres->size_error(sphere);
      }

    private:
      using Key = std::array<double, 3>;

      /** For all bodies of one shape. */
      struct Kept
      {
        EllipsoidShell                  shell;
        std::shared_ptr<const Cholesky> reduced, reduced_plain;
      };

      static Key
      key_of(const Body &sphere)
      {
        const Vector3 a = sphere.shape.semi_axes;
        return {a[0], a[1], a[2]};
      }

      Kept &
      kept_for(const Body &sphere)
      {
        const Key key = key_of(sphere);
        if (kept.count(key) == 0)
          kept.emplace(key,
                       Kept{{sphere.shape.semi_axes / h, spacing, retraction},
                            nullptr,
                            nullptr});
        return kept.at(key);
      }

      /** Makes the @p reduced mobility if it is null. */
      std::shared_ptr<const SphereBlock>
      turned_block(const Body                      &sphere,
                   const SpherePoints              &points,
                   std::shared_ptr<const Cholesky> &reduced,
                   const PointMobility             &of_points)
      {
        const EllipsoidShell &shell = kept_for(sphere).shell;
        if (!reduced)
          reduced = shell.reduced_mobility(of_points);
        return std::make_shared<SphereBlock>(
          rigid_modes(points.arms), shell.solver(reduced, sphere.shape.axes));
      }

      std::unique_ptr<PointRule>  for_spheres;
      double                      h;
      double                      spacing;
      Retraction                  retraction;
      double                      largest_radius   = 0; ///< In cells.
      unsigned int                most_points      = 0;
      double                      mass_coefficient = 0;
      std::optional<BulkMobility> mobility;
      std::map<Key, Kept>         kept;
    };
  } // namespace


  std::unique_ptr<PointRule>
  with_ellipsoids(std::unique_ptr<PointRule>             for_spheres,
                  const std::vector<Parameters::Sphere> &spheres,
                  const Lattice                         &lattice,
                  const double                           spacing)
  {
    if (std::none_of(spheres.begin(), spheres.end(), [](auto &sphere) {
          return sphere.semi_axes;
        }))
      return for_spheres;
    return std::make_unique<WithEllipsoids>(
      std::move(for_spheres), spheres, lattice.h, spacing);
  }
} // namespace OldroydSpheres::internal
