#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/coupling/coupling.h>


namespace OldroydSpheres::internal
{
  Coupling::Coupling(const Parameters   &parameters,
                     const MethodTraits &method,
                     const NodeLayout   &layout)
    : rule((method.fills_bodies ? make_published_points :
                                  make_true_size_points)(parameters.spheres,
                                                         layout.lattice,
                                                         method))
    , enclosure(parameters.domain)
    , J(layout)
    , points(layout.tiles)
    , parameters(parameters)
    , grad_div(method.grad_div)
    , lattice(layout.lattice)
  {
    if (1. * parameters.spheres.size() * rule->n_labels >
        MultiplierPoints::largest_id())
      throw InputError("The indices of this deal.II cannot number the points "
                       "of so many spheres, beside so large a one. Use fewer, "
                       "or lower Domain/Cells across the gap.");
  }


  template <typename Visitor>
  void
  Coupling::for_each_point(const Visitor &visit) const
  {
    for (unsigned int n = 0, p = 0; n < sphere_points.size(); ++n)
      for (const Vector3 &arm : sphere_points[n].arms)
        visit(n, arm, p++);
  }


  template <typename Visitor>
  void
  Coupling::for_each_stencil(const Visitor &visit) const
  {
    for_each_point(
      [&](const unsigned int n, const Vector3 &arm, unsigned int p) {
        visit(lattice.coordinates(spheres.values[n].center + arm),
              p - offsets[n] / 3 >= sphere_points[n].n_surface_points());
      });
    for (unsigned int n = 0; n < sphere_points.size(); ++n)
      if (sphere_points[n].torque_layer)
        for (const Vector3 &arm : sphere_points[n].torque_layer->points)
          visit(lattice.coordinates(spheres.values[n].center) + arm, false);
  }


  void
  Coupling::place(const Bodies &new_spheres)
  {
    spheres       = new_spheres;
    sphere_points = rule->place(spheres);
    offsets       = {0};

    const std::uint64_t                  n_labels = rule->n_labels;
    std::vector<MultiplierPoints::Point> list;

    for (const int s : spheres.owned())
      {
        const Body         &sphere = spheres[s];
        const SpherePoints &own    = sphere_points[offsets.size() - 1];
        for (unsigned int p = 0; p < own.arms.size(); ++p)
          {
            list.push_back(
              {s * n_labels + own.labels[p], sphere.center + own.arms[p]});
          }
        offsets.push_back(3 * list.size());
      }

    std::vector<PointStencil> stencils;
    for_each_stencil([&](const Vector3 &coordinates, const bool is_node) {
      stencils.emplace_back(coordinates, is_node);
    });
    std::vector<Interpolation::LayeredShell> shells;
    for (unsigned int n = 0; n < sphere_points.size(); ++n)
      if (sphere_points[n].torque_layer)
        shells.push_back({sphere_points[n].torque_layer, offsets[n] / 3});
    J.reinit(stencils, std::move(shells));

    if (points.place(list))
      n_remembered = 0;
  }


  void
  Coupling::add_rigid_motion(const PerBody<Vector6> &U,
                             PointVector            &velocities) const
  {
    Vector3 *const v = velocities.vectors();
    for_each_point(
      [&](const unsigned int n, const Vector3 &arm, unsigned int p) {
        v[p] += linear_part(U.values[n]) +
                cross_product_3d(angular_part(U.values[n]), arm);
      });
  }


  PerBody<Vector6>
  Coupling::total_loads(const PointVector &multipliers) const
  {
    const Vector3 *const force = multipliers.vectors();
    PerBody<Vector6>     loads(partition());
    for_each_point(
      [&](const unsigned int n, const Vector3 &arm, unsigned int p) {
        loads.values[n] += join(force[p], cross_product_3d(arm, force[p]));
      });
    return loads;
  }


  PerBody<Matrix3>
  Coupling::first_moments(const PointVector &multipliers) const
  {
    const Vector3 *const force = multipliers.vectors();
    PerBody<Matrix3>     moments(partition());
    for_each_point(
      [&](const unsigned int n, const Vector3 &arm, unsigned int p) {
        moments.values[n] += outer_product(arm, force[p]);
      });
    return moments;
  }


  double
  Coupling::force_on_walls(const PointVector &multipliers) const
  {
    const PointVector forces = J.forces_of_stencils(multipliers);
    const Vector3    *next   = forces.vectors();
    double            force  = 0;
    for_each_stencil([&](const Vector3 &coordinates, const bool is_node) {
      const double along_x = (*next++)[0], z = coordinates[2];
      for (int beyond = 0; beyond < 2 && !is_node; ++beyond)
        force +=
          along_x * (kernel(lattice.nz + beyond - z) - kernel(z + beyond));
    });
    return over_ranks(MPI_SUM, force, spheres.communicator());
  }


  PointVector
  Coupling::couette_velocities(const UndisturbedFlow &flow) const
  {
    PointVector velocities(offsets.back());
    for_each_point(
      [&](const unsigned int n, const Vector3 &arm, unsigned int p) {
        velocities[3 * p] = flow.couette(spheres.values[n].center[2] + arm[2]);
      });
    return velocities;
  }


  PointPreconditioner &
  Coupling::preconditioner(const double mass_coefficient,
                           const bool   is_plain) const
  {
    // It is costly to make, and the nearest power of two is close enough.
    // The grad-div term hardly matters once it is large, so it keeps its steady
    // value.
    constexpr double negligible = 1e-3;
    const double     rounded    = mass_coefficient < negligible ?
                                    0 :
                                    std::exp2(std::round(std::log2(mass_coefficient)));
    if (!kept || kept_for != std::pair(rounded, is_plain))
      kept = rule->make_preconditioner({rounded, grad_div}, is_plain);
    kept_for = {rounded, is_plain};
    return *kept;
  }


  PointVector
  Coupling::guess_multipliers(const TimeStep &step) const
  {
    // Nodes that have just come inside start from zero, and have no trend.
    auto [guess, earlier] = points.recall();
    if (n_remembered == 2 && step.previous_size > 0)
      {
        const double ratio = step.size / step.previous_size;
        guess.sadd(1 + ratio, -ratio, earlier);
      }
    return guess;
  }


  void
  Coupling::remember(const PointVector &multipliers)
  {
    points.remember(multipliers);
    n_remembered = std::min(n_remembered + 1, 2U);
  }


  void
  Coupling::roll_back(const Bodies &bodies)
  {
    // Twice, so that no trend of the discarded multipliers is left.
    place(bodies);
    remember(backup);
    remember(backup);
  }


  void
  Coupling::serialize(Archive &archive, const Bodies &bodies)
  {
    History all = archive.is_loading() ? History() : history();
    archive(all);
    if (archive.is_loading())
      {
        place(bodies);
        adopt(all);
      }
  }


  Coupling::History
  Coupling::history() const
  {
    // Put the entries of all ranks' lists in the order of their spheres.
    const auto gather = [&](const auto             &entries,
                            const std::vector<int> &numbers) {
      const Route route =
        Route::to_first_rank(numbers.size(), spheres.communicator());
      const std::vector<int> sphere_of = route.send(numbers);
      const auto             arrivals  = route.send(entries);

      std::vector<std::decay_t<decltype(entries)>> lists(partition()->n_bodies);
      for (unsigned int n = 0; n < arrivals.size(); ++n)
        lists[sphere_of[n]].push_back(arrivals[n]);
      return lists;
    };

    std::vector<NodeIndex> nodes;
    std::vector<int>       of_nodes, of_values;
    for (unsigned int n = 0; n < sphere_points.size(); ++n)
      {
        const std::vector<NodeIndex> &own = sphere_points[n].interior_nodes;
        nodes.insert(nodes.end(), own.begin(), own.end());
        of_nodes.resize(nodes.size(), spheres.owned()[n]);
        of_values.resize(offsets[n + 1], spheres.owned()[n]);
      }
    const auto joined = [&](const PointVector &values) {
      std::vector<double> all;
      for (const PointVector &list : gather(values, of_values))
        all.insert(all.end(), list.begin(), list.end());
      return all;
    };

    const auto [latest, earlier] = points.recall();
    return {gather(nodes, of_nodes),
            joined(latest),
            n_remembered == 2 ? joined(earlier) : std::vector<double>()};
  }


  void
  Coupling::adopt(const History &history)
  {
    for (const std::vector<double> *all :
         {&history.earlier_multipliers, &history.multipliers})
      if (!all->empty())
        {
          PointVector   own(offsets.back());
          const double *next = all->data();
          for (int s = 0; s < partition()->n_bodies; ++s)
            {
              const unsigned int size =
                3 *
                (rule->count_surface_points(shape_of(parameters.spheres[s])) +
                 history.interior_nodes[s].size());

              // Round-off on another processor may have found other nodes.
              if (partition()->owns(s))
                if (const unsigned int n = partition()->places.at(s);
                    sphere_points[n].interior_nodes ==
                    history.interior_nodes[s])
                  std::copy_n(next, size, &own[offsets[n]]);
              next += size;
            }
          remember(own);
        }
  }
} // namespace OldroydSpheres::internal
