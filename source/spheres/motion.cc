#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/spheres/motion.h>

#include <boost/math/quaternion.hpp>

#include <algorithm>
#include <limits>

namespace OldroydSpheres::internal
{
  namespace
  {
    bool
    can_shift(const std::vector<Sphere> &spheres, const int body)
    {
      return body >= 0 && spheres[body].motion == Motion::free;
    }
  } // namespace


  void
  turn(Sphere &sphere, const Vector3 &rotation)
  {
    using Quaternion        = boost::math::quaternion<double>;
    const auto [w, x, y, z] = sphere.orientation;

    Quaternion q =
      exp(Quaternion(0, rotation[0], rotation[1], rotation[2]) / 2.) *
      Quaternion(w, x, y, z);
    q /= abs(q);
    sphere.orientation = {q.R_component_1(),
                          q.R_component_2(),
                          q.R_component_3(),
                          q.R_component_4()};
  }


  void
  SphereMover::move(std::vector<Sphere>         &spheres,
                    const std::vector<Vector6>  &displacements,
                    const std::vector<NearPair> &wanted_gaps,
                    unsigned int                 n_sub_steps) const
  {
    if (spheres.empty())
      return;

    double radius = std::numeric_limits<double>::max(), farthest = 0;
    for (unsigned int s = 0; s < spheres.size(); ++s)
      {
        radius   = std::min(radius, spheres[s].radius);
        farthest = std::max(farthest, linear_part(displacements[s]).norm());
        turn(spheres[s], angular_part(displacements[s]));
      }
    if (!(farthest < box.norm()))
      throw StepError("A sphere would cross the whole box in one step.");

    // No sphere may jump through another.
    n_sub_steps = std::max(n_sub_steps, 1 + unsigned(3 * farthest / radius));

    for (unsigned int n = 1; n <= n_sub_steps; ++n)
      {
        // Parting one pair may push a sphere on toward a third.
        const std::vector<NearPair> pairs = find_near_pairs(
          spheres, box, 4 * (minimal_gap + farthest / n_sub_steps));

        for (unsigned int s = 0; s < spheres.size(); ++s)
          spheres[s].center += linear_part(displacements[s]) / n_sub_steps;
        if (n == n_sub_steps)
          approach_gaps(spheres, wanted_gaps);
        keep_minimal_gap(spheres, pairs);
      }
  }


  double
  SphereMover::current_gap(const std::vector<Sphere> &spheres,
                           const NearPair            &pair) const
  {
    return pair.separation(spheres, box).norm() -
           pair.contact_distance(spheres);
  }


  void
  SphereMover::set_gap(std::vector<Sphere> &spheres,
                       const NearPair      &pair,
                       const double         gap) const
  {
    // The motion across the normal stands. Solve |d + shift n| = distance.
    const Vector3 d             = pair.separation(spheres, box);
    const double  distance      = pair.contact_distance(spheres) + gap;
    const double  along         = d * pair.normal;
    const double  across_square = d * d - along * along;
    const double  shift =
      std::sqrt(std::max(0., distance * distance - across_square)) - along;

    const bool   first  = can_shift(spheres, pair.first);
    const bool   second = can_shift(spheres, pair.second);
    const double share  = first && second ? shift / 2 : shift;
    if (first)
      spheres[pair.first].center -= share * pair.normal;
    if (second)
      spheres[pair.second].center += share * pair.normal;
  }


  void
  SphereMover::keep_minimal_gap(std::vector<Sphere>         &spheres,
                                const std::vector<NearPair> &pairs) const
  {
    for (unsigned int sweep = 0; sweep < 10000; ++sweep)
      {
        bool all_hold = true;
        for (const NearPair &pair : pairs)
          if ((can_shift(spheres, pair.first) ||
               can_shift(spheres, pair.second)) &&
              current_gap(spheres, pair) < minimal_gap)
            {
              // With a hair to spare, a cluster settles in finitely many
              // sweeps.
              const double hair = 1e-11 * pair.contact_distance(spheres);
              set_gap(spheres, pair, minimal_gap + (1 + sweep * sweep) * hair);
              all_hold = false;
            }
        if (all_hold)
          return;
      }
    throw StepError("The spheres are jammed and cannot keep the minimal gap. "
                    "Lower Method/Minimal gap and Spheres/Roughness, or use "
                    "fewer spheres.");
  }


  void
  SphereMover::approach_gaps(std::vector<Sphere>         &spheres,
                             const std::vector<NearPair> &wanted_gaps) const
  {
    // A lone pair needs one sweep. A cluster may ask for more than it can have.
    for (unsigned int sweep = 0; sweep < 20; ++sweep)
      for (const NearPair &pair : wanted_gaps)
        set_gap(spheres, pair, pair.gap);
  }
} // namespace OldroydSpheres::internal
