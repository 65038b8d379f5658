#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/contacts/gap_shape.h>
#include <oldroyd_spheres/contacts/touching.h>

#include <deal.II/base/symmetric_tensor.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A pressed pair closes this much more slowly than a smooth one would. */
    constexpr double stiffness = 1e4;

    /** From here on no pair is freed, so that the revisions cannot cycle. */
    constexpr unsigned int most_free_revisions = 8;
  } // namespace


  Touching::Touching(const Parameters &parameters,
                     const Bodies     &spheres,
                     const Enclosure  &enclosure,
                     const double      step_size)
  {
    const double gap = parameters.roughness;
    if (gap == 0)
      return;

    for (NearPair pair : find_near_pairs(spheres, enclosure, slack * gap))
      {
        const double mass = spheres[pair.second].mass() +
                            (pair.has_wall() ? 0 : spheres[pair.first].mass());
        if (mass > 0 && step_size == 0) // No force stops a mass at once.
          continue;

        const double R = GapShape(pair, spheres, enclosure).reduced_radius();
        const double resistance =
          6 * pi * parameters.fluid.viscosity * R * (1 + R / gap) +
          (mass > 0 ? mass / step_size : 0);

        // A wall moves only along itself, which a normal force does not feel.
        const ContactPoint point(pair, spheres, enclosure, {});

        pair.gap = gap;
        touches.push_back({pair, point, stiffness * resistance});
      }
  }


  double
  Touching::Touch::opening_speed(const PerBody<Vector6> &velocities) const
  {
    return linear_part(point.relative_motion(velocities)) * pair.normal;
  }


  RigidBodySystem
  Touching::added_to(RigidBodySystem system) const
  {
    for (const Touch &touch : touches)
      if (touch.is_pressed)
        {
          const Vector6 n = join(touch.pair.normal, {});
          touch.point.add_to(system, touch.damping * outer_product(n, n), {});
        }
    return system;
  }


  bool
  Touching::revise(const PerBody<Vector6> &velocities)
  {
    const bool may_free    = ++n_revisions <= most_free_revisions;
    bool       has_changed = false;
    for (Touch &touch : touches)
      if (const double speed = touch.opening_speed(velocities);
          touch.is_pressed ? speed > 0 && may_free : speed < 0)
        {
          touch.is_pressed = !touch.is_pressed;
          has_changed      = true;
        }
    return on_any_rank(has_changed, velocities.communicator());
  }


  std::vector<NearPair>
  Touching::pressed() const
  {
    std::vector<NearPair> pairs;
    for (const Touch &touch : touches)
      if (touch.is_pressed)
        pairs.push_back(touch.pair);
    return pairs;
  }


  Matrix3
  Touching::first_moment(const PerBody<Vector6> &velocities) const
  {
    // A force F that parts bodies with the separation r adds -F r n.
    Matrix3 sum;
    for (const Touch &touch : touches)
      if (touch.is_pressed)
        sum += touch.damping * touch.opening_speed(velocities) *
               Matrix3(symmetrize(
                 outer_product(touch.point.separation(), touch.pair.normal)));
    return sum;
  }
} // namespace OldroydSpheres::internal
