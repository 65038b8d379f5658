#include <oldroyd_spheres/coupling/coupling.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    Vector3
    vector_at(const PointVector &values, const unsigned int i)
    {
      return Vector3({values[i], values[i + 1], values[i + 2]});
    }

    bool
    comes_before(const NodeIndex &a, const NodeIndex &b)
    {
      return std::tie(a[2], a[1], a[0]) < std::tie(b[2], b[1], b[0]);
    }
  } // namespace


  Coupling::Coupling(const Parameters     &parameters,
                     const Discretization &discretization)
    : rule(PointRule::create(parameters, discretization.lattice))
    , points(discretization)
    , lattice(discretization.lattice)
  {
  }


  template <typename Visitor>
  void
  Coupling::for_each_point(const Visitor &visit) const
  {
    for (unsigned int s = 0, i = 0; s < spheres.size(); ++s)
      for (const Vector3 &arm : sphere_points[s].arms)
        {
          visit(s, arm, i);
          i += 3;
        }
  }


  void
  Coupling::place(const std::vector<Sphere> &new_spheres)
  {
    spheres = new_spheres;
    sphere_points.clear();
    offsets = {0};

    std::vector<MultiplierPoints::Point> all;
    for (const Sphere &sphere : spheres)
      {
        const SpherePoints &own =
          sphere_points.emplace_back(rule->points(sphere));
        for (unsigned int p = 0; p < own.arms.size(); ++p)
          all.push_back(
            {sphere.center + own.arms[p], p >= own.n_surface_points()});
        offsets.push_back(3 * all.size());
      }
    points.place(all);
  }


  void
  Coupling::add_rigid_motion(const std::vector<Vector6> &U,
                             PointVector                &velocities) const
  {
    for_each_point(
      [&](const unsigned int s, const Vector3 &arm, unsigned int i) {
        const Vector3 velocity =
          linear_part(U[s]) + cross_product_3d(angular_part(U[s]), arm);
        for (unsigned int c = 0; c < 3; ++c)
          velocities[i + c] += velocity[c];
      });
  }


  std::vector<Vector6>
  Coupling::total_loads(const PointVector &multipliers) const
  {
    std::vector<Vector6> loads(spheres.size());
    for_each_point(
      [&](const unsigned int s, const Vector3 &arm, unsigned int i) {
        const Vector3 force = vector_at(multipliers, i);
        loads[s] += join(force, cross_product_3d(arm, force));
      });
    return loads;
  }


  std::vector<Matrix3>
  Coupling::first_moments(const PointVector &multipliers) const
  {
    std::vector<Matrix3> moments(spheres.size());
    for_each_point(
      [&](const unsigned int s, const Vector3 &arm, unsigned int i) {
        moments[s] += outer_product(arm, vector_at(multipliers, i));
      });
    return moments;
  }


  double
  Coupling::force_on_walls() const
  {
    double force = 0;
    for_each_point(
      [&](const unsigned int s, const Vector3 &arm, unsigned int i) {
        if ((i - offsets[s]) / 3 >= sphere_points[s].n_surface_points())
          return;
        const double z = lattice.coordinates(spheres[s].center + arm)[2];
        for (const int beyond : {0, 1})
          force += history.multipliers[i] *
                   (kernel(lattice.nz + beyond - z) - kernel(z + beyond));
      });
    return force;
  }


  PointVector
  Coupling::couette_velocities(const UndisturbedFlow &flow) const
  {
    PointVector velocities(offsets.back());
    for_each_point(
      [&](const unsigned int s, const Vector3 &arm, unsigned int i) {
        velocities[i] = flow.couette(spheres[s].center[2] + arm[2]);
      });
    return velocities;
  }


  std::shared_ptr<const SphereBlock>
  Coupling::block(const unsigned int sphere, const bool plain) const
  {
    if (plain)
      return rule->plain_block(spheres[sphere], sphere_points[sphere]);
    return rule->block(sphere, spheres[sphere], sphere_points[sphere]);
  }


  bool
  Coupling::has_same_points_as_history() const
  {
    return std::equal(sphere_points.begin(),
                      sphere_points.end(),
                      history.interior_nodes.begin(),
                      history.interior_nodes.end(),
                      [](const SpherePoints &now, const auto &before) {
                        return now.interior_nodes == before;
                      });
  }


  PointVector
  Coupling::guess_multipliers(const TimeStep &step) const
  {
    PointVector guess(offsets.back());
    if (history.multipliers.empty())
      return guess;

    const std::vector<double> &latest  = history.multipliers;
    const std::vector<double> &earlier = history.earlier_multipliers;
    if (has_same_points_as_history() && !earlier.empty() &&
        step.previous_size > 0)
      {
        const double ratio = step.size / step.previous_size;
        for (unsigned int i = 0; i < guess.size(); ++i)
          guess[i] = latest[i] + ratio * (latest[i] - earlier[i]);
        return guess;
      }

    // Nodes that have just come inside start from zero.
    const double *old = latest.data();
    for (unsigned int s = 0; s < spheres.size(); ++s)
      {
        const unsigned int n_surface = 3 * sphere_points[s].n_surface_points();
        double *next = std::copy_n(old, n_surface, &guess[offsets[s]]);
        old += n_surface;

        const std::vector<NodeIndex> &before = history.interior_nodes[s];
        for (const NodeIndex &node : sphere_points[s].interior_nodes)
          {
            const auto found = std::lower_bound(
              before.begin(), before.end(), node, comes_before);
            if (found != before.end() && *found == node)
              std::copy_n(old + 3 * (found - before.begin()), 3, next);
            next += 3;
          }
        old += 3 * before.size();
      }
    return guess;
  }


  void
  Coupling::remember(const PointVector &multipliers)
  {
    history.earlier_multipliers.clear();
    if (has_same_points_as_history())
      history.earlier_multipliers.swap(history.multipliers);
    history.multipliers.assign(multipliers.begin(), multipliers.end());

    history.interior_nodes.clear();
    for (const SpherePoints &own : sphere_points)
      history.interior_nodes.push_back(own.interior_nodes);
  }
} // namespace OldroydSpheres::internal
