#include <oldroyd_spheres/coupling/ellipsoid_shell.h>
#include <oldroyd_spheres/coupling/gap_modes.h>
#include <oldroyd_spheres/coupling/point_rule.h>
#include <oldroyd_spheres/coupling/shell_resistance.h>

#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** What is costly to make, and the same for all bodies of one shape. */
    template <typename Value>
    class ShapeCache
    {
    public:
      template <typename Make>
      const Value &
      get(const Ellipsoid &shape, const Make &make)
      {
        auto entry = entries.find(key_of(shape));
        if (entry == entries.end())
          entry = entries.emplace(key_of(shape), make()).first;
        return entry->second;
      }

      /** It leaves some room, as a body that has just left may return. */
      void
      keep_only(const Bodies &bodies)
      {
        constexpr unsigned int spare = 8;
        if (entries.size() < 2 * bodies.values.size() + spare)
          return;
        auto old = std::exchange(entries, {});
        for (const Body &body : bodies.values)
          entries.insert(old.extract(key_of(body.shape)));
      }

    private:
      using Key = std::array<double, 3>;

      static Key
      key_of(const Ellipsoid &shape)
      {
        return {shape.semi_axes[0], shape.semi_axes[1], shape.semi_axes[2]};
      }

      std::map<Key, Value> entries;
    };

    /** A sphere's Shell keeps its axes. An ellipsoid's turns with it. */
    class TrueSize : public PointRule
    {
    public:
      TrueSize(const std::vector<Parameters::Sphere> &spheres,
               const Lattice                         &lattice,
               const MethodTraits                    &method)
        : lattice(lattice)
        , method(method)
      {
        const StokesCoefficients stokes{0,
                                        method.grad_div}; // Of a steady flow.

        for (const Parameters::Sphere &sphere : spheres)
          {
            const Ellipsoid shape = shape_of(sphere);
            largest_core =
              std::max(largest_core, shape.least_radius() / lattice.h);
            largest_radius =
              std::max(largest_radius, sphere.radius / lattice.h);
            n_labels =
              std::max(n_labels, TrueSize::count_surface_points(shape));
            if (!shape.is_round() && !retraction)
              retraction = Retraction::calibrated(method.point_spacing, stokes);
          }
        mobility.emplace(2 * largest_core, stokes);
      }

      std::vector<SpherePoints>
      place(const Bodies &bodies) override
      {
        shells.keep_only(bodies);
        ellipsoid_shells.keep_only(bodies);

        std::vector<SpherePoints> all;
        for (const int s : bodies.owned())
          if (const Ellipsoid &shape = bodies[s].shape; shape.is_round())
            {
              SpherePoints &own =
                all.emplace_back(shell(shape).points, lattice.h);
              own.layers       = {{bodies[s].radius - own.arms[0].norm(), 1}};
              own.size_error   = shell(shape).size_error;
              own.torque_layer = shell(shape).torque_layer;
            }
          else
            {
              SpherePoints &own =
                all.emplace_back(ellipsoid_shell(shape).points, lattice.h);
              for (const auto &[depth, weight] : ellipsoid_shell(shape).layers)
                own.layers.push_back({depth * lattice.h, weight});
              for (Vector3 &arm : own.arms)
                arm = shape.axes * arm;
            }
        return all;
      }

      unsigned int
      count_surface_points(const Ellipsoid &shape) const override
      {
        const Vector3 in_cells = shape.semi_axes / lattice.h;
        return shape.is_round() ?
                 Shell::count_points(in_cells[0], method.point_spacing) :
                 EllipsoidShell::count_points(in_cells, method.point_spacing);
      }

      std::unique_ptr<PointPreconditioner>
      make_preconditioner(const StokesCoefficients &stokes,
                          bool                      is_plain) override;

      std::unique_ptr<GridResistance>
      grid_resistance() const override
      {
        return std::make_unique<ShellResistance>(largest_core, method);
      }

      const Shell &
      shell(const Ellipsoid &shape)
      {
        return shells.get(shape, [&] {
          return Shell(shape.semi_axes[0] / lattice.h,
                       method.point_spacing,
                       mobility.value(),
                       method.has_torque_layer());
        });
      }

      const EllipsoidShell &
      ellipsoid_shell(const Ellipsoid &shape)
      {
        return ellipsoid_shells.get(shape, [&] {
          return EllipsoidShell(shape.semi_axes / lattice.h,
                                method.point_spacing,
                                retraction.value());
        });
      }

      const Lattice lattice;

      /** In cells. A body's core is the sphere of its least radius. */
      double largest_core = 0, largest_radius = 0;

    private:
      const MethodTraits          method;
      std::optional<BulkMobility> mobility;
      std::optional<Retraction>   retraction;
      ShapeCache<Shell>           shells;
      ShapeCache<EllipsoidShell>  ellipsoid_shells;
    };

    class ShellPreconditioner : public PointPreconditioner
    {
    public:
      ShellPreconditioner(TrueSize                 &rule,
                          const StokesCoefficients &stokes,
                          const bool                is_plain)
        : rule(rule)
      {
        if (is_plain)
          mobility = [=](const Vector3 &target, const Vector3 &source) {
            return (target == source ? plain_mobility(stokes.mass) : 0) *
                   unit_matrix();
          };
        else
          {
            mobility = BulkMobility(2 * rule.largest_radius, stokes);
            gap_modes.emplace(rule.largest_core, stokes);
          }
      }

      Blocks
      blocks(const Bodies                    &bodies,
             const std::vector<SpherePoints> &points) override
      {
        of_spheres.keep_only(bodies);
        reduced_mobilities.keep_only(bodies);

        Blocks all;
        for (unsigned int n = 0; n < points.size(); ++n)
          {
            const Ellipsoid &shape = bodies.values[n].shape;
            all.push_back(shape.is_round() ? sphere_block(shape, points[n]) :
                                             ellipsoid_block(shape, points[n]));
          }
        return all;
      }

      /** Ellipsoids have none, and take more iterations in a narrow gap. */
      std::vector<PairMode>
      pair_modes(const Bodies &bodies, const Enclosure &enclosure) override
      {
        std::vector<PairMode> modes;
        if (!gap_modes)
          return modes;

        const double h = rule.lattice.h;

        for (const NearPair &pair :
             find_near_pairs(bodies, enclosure, GapModes::range * h))
          {
            const Ellipsoid &second = bodies[pair.second].shape;
            const Ellipsoid &first =
              pair.has_wall() ? second : bodies[pair.first].shape;
            if (!first.is_round() || !second.is_round() || pair.film_share == 0)
              continue;
            for (auto &[on_first, on_second] :
                 (*gap_modes)(pair.has_wall() ? nullptr : &rule.shell(first),
                              rule.shell(second),
                              pair.separation(bodies, enclosure.box) / h,
                              pair.is_immersed))
              {
                auto &sides = modes.emplace_back().sides;
                if (!pair.has_wall())
                  sides.push_back(side(pair.first, first, std::move(on_first)));
                sides.push_back(
                  side(pair.second, second, std::move(on_second)));
              }
          }
        return modes;
      }

    private:
      std::shared_ptr<const SphereBlock>
      sphere_block(const Ellipsoid &shape, const SpherePoints &points)
      {
        return of_spheres.get(shape, [&] {
          const Shell &shell = rule.shell(shape);
          return std::make_shared<SphereBlock>(
            rigid_modes(points.arms),
            confined_solver(shell_mobility({{shell}}, mobility), shell.basis));
        });
      }

      std::shared_ptr<const SphereBlock>
      ellipsoid_block(const Ellipsoid &shape, const SpherePoints &points)
      {
        const EllipsoidShell &shell   = rule.ellipsoid_shell(shape);
        const auto           &reduced = reduced_mobilities.get(
          shape, [&] { return shell.reduced_mobility(mobility); });
        return std::make_shared<SphereBlock>(rigid_modes(points.arms),
                                             shell.solver(reduced, shape.axes));
      }

      PairMode::Side
      side(const int s, const Ellipsoid &shape, PointVector multipliers)
      {
        Vector6        load;
        const Vector3 *force = multipliers.vectors();
        for (const Vector3 &point : rule.shell(shape).points)
          {
            load +=
              join(*force, cross_product_3d(rule.lattice.h * point, *force));
            ++force;
          }
        return {s, std::move(multipliers), load};
      }

      TrueSize               &rule;
      PointMobility           mobility;
      std::optional<GapModes> gap_modes;

      ShapeCache<std::shared_ptr<const SphereBlock>> of_spheres;
      ShapeCache<std::shared_ptr<const Cholesky>>    reduced_mobilities;
    };

    std::unique_ptr<PointPreconditioner>
    TrueSize::make_preconditioner(const StokesCoefficients &stokes,
                                  const bool                is_plain)
    {
      return std::make_unique<ShellPreconditioner>(*this, stokes, is_plain);
    }
  } // namespace


  std::unique_ptr<PointRule>
  make_true_size_points(const std::vector<Parameters::Sphere> &spheres,
                        const Lattice                         &lattice,
                        const MethodTraits                    &method)
  {
    return std::make_unique<TrueSize>(spheres, lattice, method);
  }
} // namespace OldroydSpheres::internal
