#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/spheres/initial_checks.h>
#include <oldroyd_spheres/spheres/initial_spheres.h>
#include <oldroyd_spheres/spheres/random_orientations.h>
#include <oldroyd_spheres/spheres/random_placement.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <cmath>
#include <random>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Spheres = std::vector<Parameters::Sphere>;

    /** How many random spheres, with their radii in turn, fill their share. */
    double
    count_random(const SphereSet &set, const Channel &channel)
    {
      if (set.random_fraction == 0)
        return 0;
      double share = 0;
      for (std::size_t i = set.centers.size(); i < set.semi_axes.size(); ++i)
        {
          const Vector3 &a = set.semi_axes[i];
          share += 4 * pi / 3 * a[0] * a[1] * a[2] / channel.volume();
        }
      return std::round(set.random_fraction / share *
                        double(set.semi_axes.size() - set.centers.size()));
    }

    /** Empty for a quaternion of zero. A unit one keeps its digits. */
    std::optional<Quaternion>
    normalized(Quaternion q)
    {
      const double norm =
        std::hypot(std::hypot(q[0], q[1]), std::hypot(q[2], q[3]));
      if (norm == 0)
        return {};
      if (std::abs(norm - 1) > 1e-14)
        for (double &entry : q)
          entry /= norm;
      return q;
    }

    /** Returns whether all are valid. */
    bool
    give_shapes(Spheres          &spheres,
                const SphereSet  &set,
                const Parameters &parameters,
                Settings         &prm,
                std::mt19937_64  &engine)
    {
      const Vector3 &size   = parameters.domain.size;
      const double   height = channel_of(parameters.domain).is_duct() ?
                                std::min(size[1], size[2]) :
                                size[2];

      for (std::size_t i = 0; i < spheres.size(); ++i)
        {
          // A key that has its default cannot be at fault, so the table is.
          const auto refuse = [&](const std::string &key,
                                  const std::string &message) {
            if (prm.is_default(key))
              prm.problems.add(set.origins.at(i), message);
            else
              prm.refuse(key, message);
            return false;
          };

          Parameters::Sphere &sphere = spheres[i];
          const Ellipsoid     shape(set.pick(set.semi_axes, i), {1, 0, 0, 0});
          sphere.radius = shape.largest_radius();
          if (!shape.is_round())
            sphere.semi_axes = shape.semi_axes;
          if (const double ratio = sphere.radius / shape.least_radius();
              ratio > limits::aspect_ratio * (1 + 1e-9))
            return refuse("Spheres/Semi-axes",
                          "ellipsoid " + std::to_string(i) +
                            " has an aspect ratio of " + brief(ratio) +
                            ", beyond the limit of " +
                            brief(limits::aspect_ratio) + ". Make it rounder.");

          if (const std::optional<Quaternion> &given =
                set.pick(set.orientations, i);
              !given)
            turn_at_random(sphere, height - 2 * parameters.roughness, engine);
          else if (const std::optional<Quaternion> unit = normalized(*given))
            sphere.initial_orientation = *unit;
          else
            return refuse("Spheres/Orientations",
                          "the quaternion of body " + std::to_string(i) +
                            " is zero. For no turn, write 1, 0, 0, 0.");
        }
      return true;
    }

    /** Give the spheres their shapes and centers. */
    Spheres
    place(const SphereSet  &set,
          const Parameters &parameters,
          Settings         &prm,
          const SizeCheck  &size_check)
    {
      const std::string fraction_key = "Spheres/Random volume fraction";
      const std::size_t n_listed     = set.centers.size();
      const Enclosure   enclosure(parameters.domain);
      const double      n_random = count_random(set, enclosure.channel);
      if (const double n = double(n_listed) + n_random; !(n <= limits::spheres))
        {
          prm.refuse(n_random > 0                      ? fraction_key :
                     prm.is_default("Spheres/Centers") ? "Spheres/File" :
                                                         "Spheres/Centers",
                     brief(n) + " spheres are beyond the limit of " +
                       std::to_string(limits::spheres) + ". Use fewer.");
          return {};
        }
      if (set.random_fraction > 0 && n_random == 0)
        prm.warn(fraction_key,
                 "this is less than half a sphere, so none is added.");

      Spheres spheres(n_listed + std::size_t(n_random));
      for (std::size_t i = 0; i < n_listed; ++i)
        spheres[i].center = set.centers[i];
      std::mt19937_64 engine(~set.seed);
      if (!give_shapes(spheres, set, parameters, prm, engine))
        return {};
      check_radii(spheres, parameters, prm);

      std::vector<bool> may_turn(spheres.size());
      for (std::size_t i = 0; i < spheres.size(); ++i)
        may_turn[i] = spheres[i].semi_axes && !set.pick(set.orientations, i);
      if (!check_distances(
            set.centers, set.origins, enclosure.box, prm.problems))
        return {};
      if (prm.are_valid({"Domain/Size"}))
        turn_to_fit(
          spheres, n_listed, may_turn, enclosure, parameters.roughness, engine);
      check_positions({spheres.begin(), spheres.begin() + n_listed},
                      set.origins,
                      parameters,
                      prm);
      if (n_random == 0 || prm.problems.count() > 0)
        return spheres;

      Parameters unplaced = parameters;
      unplaced.spheres    = spheres;
      size_check(unplaced);
      if (!place_at_random(spheres,
                           n_listed,
                           may_turn,
                           enclosure,
                           parameters.roughness,
                           set.seed))
        prm.refuse(fraction_key,
                   "found no room for " + brief(n_random) +
                     " random sphere(s). Lower the fraction, enlarge "
                     "Domain/Size or try another seed.");
      return spheres;
    }

    /** Adopt the velocities that are given, as far as the sphere may have them.
     */
    void
    set_in_motion(Parameters::Sphere           &sphere,
                  const std::optional<Vector3> &velocity,
                  const std::optional<Vector3> &spin)
    {
      sphere.has_auto_velocity = !velocity;
      sphere.has_auto_spin     = !spin;
      sphere.velocity = free_part(velocity.value_or(Vector3()), sphere.motion);
      if (sphere.motion != Motion::fixed)
        sphere.angular_velocity = spin.value_or(Vector3());
    }

    /** Warn if a velocity is given, but only to spheres that cannot keep it. */
    void
    warn_if_unused(const std::string                         &path,
                   const std::vector<std::optional<Vector3>> &given,
                   Vector3 Parameters::Sphere::*const taken,
                   const SphereSet                   &set,
                   const Spheres                     &spheres,
                   Settings                          &prm)
    {
      bool is_given = false;
      for (std::size_t i = 0; i < spheres.size(); ++i)
        if (set.pick(given, i).value_or(Vector3()) != Vector3())
          {
            if (spheres[i].*taken != Vector3() && spheres[i].density > 0)
              return;
            is_given = true;
          }
      if (is_given && !prm.is_default(path))
        prm.warn(
          path,
          "this has no effect on spheres that are held or have no inertia.");
    }
  } // namespace

  void
  follow_flow(Spheres &spheres, const Parameters &parameters)
  {
    const UndisturbedFlow flow = parameters.fluid.starts_at_rest ?
                                   UndisturbedFlow() :
                                   undisturbed_flow(parameters, 0);
    for (Parameters::Sphere &sphere : spheres)
      {
        if (sphere.has_auto_velocity)
          sphere.velocity =
            free_part(flow.velocity_at(sphere.center), sphere.motion);
        if (sphere.has_auto_spin && sphere.motion != Motion::fixed)
          sphere.angular_velocity =
            shape_of(sphere).spin_in(flow.gradient_at(sphere.center));
      }
  }


  Spheres
  create_spheres(const SphereSet  &set,
                 const Parameters &parameters,
                 Settings         &prm,
                 const SizeCheck  &size_check)
  {
    if (!prm.are_valid(
          {"Domain/Size", "Domain/Cross-section", "Domain/Cylinders"}))
      return {};
    Spheres spheres = place(set, parameters, prm, size_check);
    if (prm.problems.count() > 0)
      return {};


    for (std::size_t i = 0; i < spheres.size(); ++i)
      {
        spheres[i].density =
          set.pick(set.densities, i).value_or(parameters.fluid.density);
        spheres[i].motion = set.pick(set.motions, i);
        set_in_motion(
          spheres[i], set.pick(set.velocities, i), set.pick(set.spins, i));
      }
    follow_flow(spheres, parameters);


    warn_if_unused("Spheres/Initial velocities",
                   set.velocities,
                   &Parameters::Sphere::velocity,
                   set,
                   spheres,
                   prm);
    warn_if_unused("Spheres/Initial angular velocities",
                   set.spins,
                   &Parameters::Sphere::angular_velocity,
                   set,
                   spheres,
                   prm);
    return spheres;
  }
} // namespace OldroydSpheres::internal
