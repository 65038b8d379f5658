#include <oldroyd_spheres/contacts/friction.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A pair's resistance to sliding in a dense crowd, over rho. */
    constexpr double crowding = 10;

    Vector3
    onto_disk(const Vector3 &force, const double radius)
    {
      return force.norm() > radius ? radius / force.norm() * force : force;
    }
  } // namespace

  Friction::Friction(const Vector3 &normal,
                     const double   rho,
                     const double   penalty,
                     const Vector3 &force,
                     const Vector3 &velocity,
                     const double   bound)
    : bound(bound)
    , tangential(unit_matrix() - outer_product(normal, normal))
    , rho(rho)
    , penalty(penalty)
  {
    linearize(force, velocity);
  }

  void
  Friction::linearize(const Vector3 &force, const Vector3 &velocity)
  {
    const Vector3 trial = tangential * (force - rho * velocity);
    const double  size  = trial.norm();
    known               = Vector3();
    resistance          = Matrix3();
    if (bound == 0)
      return;
    if (size <= bound)
      {
        resistance = penalty * tangential;
        return;
      }

    // A sliding pair resists only a change of its direction, as mu N / |v|.
    const Vector3 direction = trial / size;
    known                   = bound * direction;
    resistance              = std::min(penalty, rho * bound / (size - bound)) *
                 (tangential - outer_product(direction, direction));
  }

  double
  Friction::violation(const Vector3 &velocity, const double true_bound) const
  {
    const Vector3 F = force(velocity);
    return (F - onto_disk(F - rho * tangential * velocity, true_bound)).norm();
  }

  void
  Friction::revise(const Vector3 &velocity, const double change_of_bound)
  {
    bound = std::max(0., bound + change_of_bound);
    // Newton's method would overshoot to and fro, where a pair has just
    // stopped.
    if (known * velocity > 0)
      linearize({}, {});
    else
      linearize(force(velocity), velocity);
  }

  void
  Friction::revise_safely(const Vector3 &velocity, const double change_of_bound)
  {
    bound = std::max(0., bound + change_of_bound);

    // Douglas and Rachford reflect the trial force at the disk. They are
    // quickest with about the resistance that a pair meets in a crowd.
    const double  stiff = crowding * rho;
    const Vector3 trial = force(velocity) - stiff * tangential * velocity;
    known      = bound > 0 ? 2 * onto_disk(trial, bound) - trial : Vector3();
    resistance = (bound > 0 ? stiff : 0) * tangential;
  }
} // namespace OldroydSpheres::internal
