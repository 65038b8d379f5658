#include <oldroyd_spheres/contacts/friction.h>

namespace OldroydSpheres::internal
{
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
    const Vector3 F = force(velocity), trial = F - rho * tangential * velocity;
    const double  size = trial.norm();
    return (F - (size > true_bound ? true_bound / size : 1) * trial).norm();
  }

  void
  Friction::revise(const Vector3 &velocity, const double change_of_bound)
  {
    bound = std::max(0., bound + change_of_bound);
    linearize(force(velocity), velocity);
  }
} // namespace OldroydSpheres::internal
